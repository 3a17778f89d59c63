package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.Failures;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.ServletSpec;
import java.util.concurrent.CompletableFuture;

/** Decrypts, inflates and decodes the message. No thread waits for an asynchronous key. */
record OpenStage(ServerContext server, ServletSpec<?, ?> servlet) implements Stage {
    @Override
    public Step run(Passage passage) {
        Request request = passage.request;
        Provenance verified = requireNonNull(request.provenance);
        FrameAccess frames = FrameAccess.get();
        if (!request.frame.isConfidential()) {
            return decode(passage, frames.open(server.opener(), request.frame, verified, request.memory));
        }
        CompletableFuture<OpenedFrame> opening;
        try {
            opening = frames.openAsync(
                    server.opener(), request.frame, verified, request.memory, passage.call.resuming(passage.pool));
        } catch (FrameException e) {
            // A servlet of raw frames may well store or forward what it cannot read.
            if (servlet.requestType() != null || e.fault() != FrameException.Fault.NO_KEY) {
                throw e;
            }
            request.unreadable = e;
            request.message = request.frame;
            return checkReplyKey(request);
        }
        return passage.await(
                opening,
                (opened, failure) -> failure == null ? decode(passage, requireNonNull(opened)) : passage.fail(failure));
    }

    private Step decode(Passage passage, OpenedFrame opened) {
        Request request = passage.request;
        if (passage.call.trace != null) {
            passage.call.trace.opened(request.frame);
        }
        request.opened = opened;
        FrameAccess.get().countAgainst(opened, request);
        request.accept(opened.provenance());
        if (request.frame.isConfidential()
                && server.isStrict()
                && opened.provenance().servlet().isEmpty()) {
            throw new FrameException(
                    FrameException.Fault.MISDIRECTED,
                    "This end is strict, and the encryption names no servlet; call the servlet by its name");
        }
        MessageType<?> type = servlet.requestType();
        request.message = type == null ? request.frame : FrameAccess.get().decode(opened, type);
        return checkReplyKey(request);
    }

    /** A reply that cannot be encrypted is found out now, before the handler does its work. */
    private Step checkReplyKey(Request request) {
        MessageType<?> replyType = servlet.replyType();
        if (replyType != null && replyType.demands().confidential() && request.encryptionKey() == null) {
            throw new FrameException(FrameException.Fault.UNSIGNED, Failures.NO_REPLY_KEY);
        }
        return Step.NEXT;
    }
}
