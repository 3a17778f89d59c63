package io.tightbeam.frame;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.Forms;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.internal.util.MemoryLease;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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
    public FrameBuilder replyTo(Frame request, Clock clock, FrameKeys keys) {
        return new FrameBuilder(request.dialect, clock, keys).answering(request);
    }

    @Override
    public FrameBuilder builder(FrameDialect dialect, Clock clock, FrameKeys keys) {
        return new FrameBuilder(dialect, clock, keys);
    }

    @Override
    public <T> Frame plainRequest(FrameDialect dialect, Clock clock, MessageType<T> type, T message) {
        FrameIds ids = FrameIds.PROCESS;
        return FrameFormat.writePlain(dialect, ids.nextId(), ids.nextOrder(clock.millis()), type.codec(), message);
    }

    @Override
    public <T> Frame plainReply(Frame request, Clock clock, MessageType<T> type, T message) {
        return FrameFormat.writePlain(request.dialect, request.id(), clock.millis(), type.codec(), message);
    }

    @Override
    public <T> void setMessage(FrameBuilder builder, MessageType<T> type, T message) {
        builder.typed(type, message);
    }

    @Override
    public void encodeMessage(FrameBuilder builder) {
        builder.encodeMessage();
    }

    @Override
    public byte @Nullable [] id(FrameBuilder builder) {
        return builder.chosenId();
    }

    @Override
    public OpenedFrame open(FrameOpener opener, Frame frame, Provenance verified, MemoryGrant memory) {
        return opener.open(frame, verified, memory);
    }

    @Override
    public CompletableFuture<OpenedFrame> openAsync(
            FrameOpener opener, Frame frame, Provenance verified, MemoryGrant memory, Executor executor) {
        return opener.openAsync(frame, verified, memory, executor);
    }

    @Override
    public <T> T decode(OpenedFrame opened, MessageType<T> type) {
        return opened.decode(type);
    }

    @Override
    public boolean hasFreshId(Frame frame) {
        return FrameIds.PROCESS.isOwn(frame.id());
    }

    @Override
    public int messageLength(OpenedFrame opened) {
        return opened.messageLength();
    }

    @Override
    public void countAgainst(OpenedFrame opened, @Nullable Supplier<MemoryLease> memory) {
        // Short messages are never counted, and are spared the volatile write.
        if (opened.messageLength() > MessageType.MAX_UNCOUNTED) {
            opened.memory = memory;
        }
    }

    @Override
    public void demand(FrameBuilder builder, Demands demands) {
        builder.demand(demands);
    }

    @Override
    public void checkDemands(OpenedFrame opened, Demands demands, String typeName) {
        opened.checkDemands(demands, typeName);
    }

    @Override
    public @Nullable SignerInfo signature(Frame frame) {
        return frame.signature;
    }

    @Override
    public List<X509Certificate> claimedChain(Provenance provenance) {
        return provenance.claimed;
    }

    @Override
    public Forms forms(Provenance provenance) {
        return provenance.forms;
    }

    @Override
    public FrameBuilder control(FrameBuilder builder, Control control) {
        return builder.control(control);
    }

    @Override
    public @Nullable EncryptionKey replyKey(OpenedFrame request) {
        return request.replyKey();
    }

    @Override
    public Slice message(Frame frame) {
        return frame.transmitted();
    }
}
