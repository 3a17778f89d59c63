package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.internal.wire.Frames;

/** Checks what takes no secret: the fields that the message's type demands, the signature, its purpose, and the age. */
record VerifyStage(ServerContext server, ServletSpec<?, ?> servlet) implements Stage {
    @Override
    public Step run(Passage passage) {
        Request request = passage.request;
        Frame frame = request.frame;
        MessageType<?> type = servlet.requestType();
        if (type != null) {
            type.checkDemands(frame);
        }
        Provenance verified = server.opener().verify(frame);
        if (passage.call.trace != null) {
            passage.call.trace.verified(frame);
        }
        request.accept(verified);
        Frames.checkLifetime(frame, server.clock());
        if (verified.signer().isPresent() || servlet.replayChecked()) {
            server.replays().checkFresh(frame, passage.call.inbound.maxAge());
        }
        return Step.NEXT;
    }
}
