package io.tightbeam.transport.internal.call;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One attempt at a call, on its way through a transport. */
public final class OutboundCall {
    /** Told once how the attempt ended, on a transport thread; must not block. */
    @FunctionalInterface
    public interface Completion {
        /** Only an accepted outcome comes with a frame, and {@code peer} is null if none was reached. */
        void complete(Outcome outcome, @Nullable Frame reply, @Nullable Peer peer);
    }

    private final String servlet;
    private final Frame frame;
    private final Deadline deadline;
    private final Map<String, String> context;
    private final Completion completion;

    private final @Nullable OutboundStreams streams;

    private volatile boolean cancelled;
    private volatile boolean pinned;
    private volatile @Nullable Consumer<OutboundCall> canceller;
    private int reroutes;
    private long caller;
    private @Nullable Peer preferred;

    /** Creates an attempt; an empty {@code servlet} leaves the choice to the server. */
    public OutboundCall(
            String servlet, Frame frame, Deadline deadline, Map<String, String> context, Completion completion) {
        this(servlet, frame, deadline, context, completion, null);
    }

    /** Creates an attempt at a call that streams, unless {@code streams} is null; its frame is then not sent. */
    public OutboundCall(
            String servlet,
            Frame frame,
            Deadline deadline,
            Map<String, String> context,
            Completion completion,
            @Nullable OutboundStreams streams) {
        this.streams = streams;
        this.servlet = servlet;
        this.frame = frame;
        this.deadline = deadline;
        this.context = context;
        this.completion = completion;
    }

    public String servlet() {
        return servlet;
    }

    public Frame frame() {
        return frame;
    }

    public Deadline deadline() {
        return deadline;
    }

    public Map<String, String> context() {
        return context;
    }

    public @Nullable OutboundStreams streams() {
        return streams;
    }

    /** Says, before the attempt is sent, whom a gateway makes it for. */
    public OutboundCall onBehalfOf(long callerTag) {
        caller = callerTag;
        return this;
    }

    /** Returns the tag of whom a gateway makes the attempt for, or 0. */
    public long caller() {
        return caller;
    }

    /** Asks, before the attempt is sent, that it go to {@code server} if that is still connected and answering. */
    public void prefer(Peer server) {
        preferred = server;
    }

    public @Nullable Peer preferred() {
        return preferred;
    }

    /** Notes that the streams have been put to use, so that they cannot serve another attempt. */
    public void pin() {
        pinned = true;
    }

    public boolean isPinned() {
        return pinned;
    }

    /** Gives the attempt up, from any thread. It is still completed. */
    public void cancel() {
        cancelled = true;
        Consumer<OutboundCall> holder = canceller;
        if (holder != null) {
            holder.accept(this);
        }
    }

    public boolean isCancelled() {
        return cancelled;
    }

    /** Sets who is told of a cancellation. Check {@link #isCancelled()} afterwards, since it may have come already. */
    public void heldBy(Consumer<OutboundCall> holder) {
        canceller = holder;
    }

    /** Counts a move to another connection, and returns how many there have been. */
    public int reroute() {
        return ++reroutes;
    }

    /** Returns whether a connection has given the attempt back, perhaps after its frame had been written. */
    public boolean wasRerouted() {
        return reroutes > 0;
    }

    /** Counts the moves of {@code carrier}, which has carried this attempt inside it, as this attempt's own. */
    public void adoptReroutes(OutboundCall carrier) {
        reroutes += carrier.reroutes;
    }

    public void complete(Outcome outcome, @Nullable Frame reply, @Nullable Peer peer) {
        completion.complete(outcome, reply, peer);
    }
}
