package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import java.util.Map;

/** One unary request as a transport carries it: a frame, and what travels beside it. Immutable. */
public final class FrameCall implements CallInfo {
    private final String servlet;
    private final Frame frame;
    private final Peer peer;
    private final Deadline deadline;
    private final Map<String, String> context;

    private FrameCall(String servlet, Frame frame, Peer peer, Deadline deadline, Map<String, String> context) {
        this.servlet = requireNonNull(servlet, "servlet");
        this.frame = requireNonNull(frame, "frame");
        this.peer = requireNonNull(peer, "peer");
        this.deadline = requireNonNull(deadline, "deadline");
        this.context = context;
    }

    /**
     * Returns a call with no trace context.
     *
     * @param servlet the name that the sender gave, which need not be valid, or empty text for the default servlet
     * @param peer the other end, with a certificate only if the transport has checked that the peer holds its key
     */
    public static FrameCall of(String servlet, Frame frame, Peer peer, Deadline deadline) {
        return new FrameCall(servlet, frame, peer, deadline, Map.of());
    }

    /** Returns a copy with the caller's trace context, such as {@code traceparent}. */
    public FrameCall withContext(Map<String, String> context) {
        return new FrameCall(servlet, frame, peer, deadline, Map.copyOf(context));
    }

    /** Returns the request. */
    public Frame frame() {
        return frame;
    }

    /** Returns the caller's trace context. Nothing protects it, so a relay may have changed it. */
    public Map<String, String> context() {
        return context;
    }

    @Override
    public String servlet() {
        return servlet;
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
    public String toString() {
        return "FrameCall[" + frame + "]";
    }
}
