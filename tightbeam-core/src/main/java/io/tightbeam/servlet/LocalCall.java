package io.tightbeam.servlet;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A call that arrived by another protocol, and takes the same path through the server as any other. */
final class LocalCall implements InboundCall {
    private final String servlet;
    private final Frame frame;
    private final Peer peer;
    private final Deadline deadline;
    private final CompletableFuture<@Nullable Frame> reply = new CompletableFuture<>();

    LocalCall(String servlet, Frame frame, Peer peer, Deadline deadline) {
        this.servlet = servlet;
        this.frame = frame;
        this.peer = peer;
        this.deadline = deadline;
    }

    /** Waits for the reply, and cancels the call if the deadline or an interrupt comes first. */
    @Nullable
    Frame await() {
        if (!Futures.await(reply, deadline.remaining()) && reply.cancel(false)) {
            throw Outcome.timedOut(false).toException();
        }
        try {
            return reply.join();
        } catch (CompletionException e) {
            throw (CallException) Futures.unwrap(e);
        }
    }

    @Override
    public String servlet() {
        return servlet;
    }

    @Override
    public Frame frame() {
        return frame;
    }

    @Override
    public Peer peer() {
        return peer;
    }

    @Override
    public Deadline deadline() {
        return deadline;
    }

    @Override
    public Map<String, String> context() {
        return Map.of();
    }

    @Override
    public boolean isCancelled() {
        return reply.isCancelled() || deadline.isExpired();
    }

    @Override
    public void onCancel(Runnable action) {
        reply.whenComplete((done, failure) -> {
            if (reply.isCancelled()) {
                action.run();
            }
        });
    }

    @Override
    public boolean isCongested() {
        return false;
    }

    /** The message was in memory before it was framed, so inflating it again stays within its protocol's bounds. */
    @Override
    public boolean tryReserve(int bytes) {
        return true;
    }

    @Override
    public void reply(Outcome outcome, @Nullable Frame answer) {
        if (outcome.isAccepted()) {
            reply.complete(answer);
        } else {
            reply.completeExceptionally(outcome.toException());
        }
    }
}
