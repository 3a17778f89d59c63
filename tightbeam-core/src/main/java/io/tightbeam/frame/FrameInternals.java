package io.tightbeam.frame;

import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.MemoryGrant;
import io.tightbeam.frame.internal.MessageType;
import io.tightbeam.frame.internal.Slice;
import java.time.Clock;

/** The frame package's side of {@link FrameAccess}. */
final class FrameInternals extends FrameAccess {
    @Override
    public byte[] der(Frame frame) {
        return frame.der();
    }

    @Override
    public FrameDialect dialect(Frame frame) {
        return frame.dialect;
    }

    @Override
    public Frame adopt(byte[] der, FrameDialect dialect) {
        return FrameFormat.read(der, dialect);
    }

    @Override
    public FrameBuilder replyTo(Frame request, Clock clock) {
        return new FrameBuilder(request.dialect, clock).answering(request);
    }

    @Override
    public FrameBuilder builder(FrameDialect dialect, Clock clock) {
        return new FrameBuilder(dialect, clock);
    }

    @Override
    public <T> void setMessage(FrameBuilder builder, MessageType<T> type, T message) {
        builder.typed(type, message);
    }

    @Override
    public OpenedFrame open(FrameOpener opener, Frame frame, MemoryGrant memory) {
        return opener.open(frame, memory);
    }

    @Override
    public Slice message(OpenedFrame opened) {
        return opened.plaintext;
    }
}
