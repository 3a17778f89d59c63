package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.internal.wire.Frames;

/** Checks what takes no secret: the fields that the message's type demands, the signature, its purpose, and the age. */
record VerifyStage(ServerContext server, ServletSpec<?, ?> servlet) implements Stage {
    @Override
    public Step run(Passage passage) {
        Request request = passage.request;
        Frame frame = request.frame;
        MessageType<?> type = servlet.requestType();
        Control control = Control.of(frame);
        if ((control != null && request.kind != FrameInterceptor.Kind.STREAM_REQUEST)
                || control == Control.ACKNOWLEDGEMENT) {
            throw new FrameException(FrameException.Fault.MISDIRECTED, "The frame is not a request");
        }
        if (type != null && control == null) {
            type.checkDemands(frame);
        }
        Provenance verified = server.opener().verify(frame);
        if (passage.call.trace != null) {
            passage.call.trace.verified(frame);
        }
        request.accept(verified);
        if (frame.isSigned() && server.isStrict() && verified.servlet().isEmpty()) {
            throw new FrameException(
                    FrameException.Fault.MISDIRECTED,
                    "This end is strict, and the signature names no servlet; call the servlet by its name");
        }
        if (request.wantsSignedAnswer() && server.security().identity().isEmpty()) {
            throw new FrameException(
                    FrameException.Fault.ABSENT,
                    "The caller is strict and takes only a signed answer, but this server has no identity");
        }
        Frames.checkLifetime(frame, server.clock());
        if (verified.signer().isPresent() || servlet.replayChecked()) {
            server.replays().checkFresh(frame, passage.call.inbound.maxAge());
        }
        return Step.NEXT;
    }
}
