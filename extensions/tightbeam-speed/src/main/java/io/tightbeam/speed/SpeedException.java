package io.tightbeam.speed;

import static java.util.Objects.requireNonNull;

/** A message was not sent, or a call failed. A service may throw one that it has made, to choose the code that its caller gets. */
public final class SpeedException extends RuntimeException {
    /** Why. The first six cross between nodes; the rest arise in the caller. Later releases may add constants. */
    public enum Code {
        /** The node has no service of that name. */
        SERVICE_NOT_FOUND,
        /** The node, or the service, does not allow the sender. */
        ACCESS_DENIED,
        /** The arguments do not fit the service. */
        INVALID_ARGUMENTS,
        /** The service threw. */
        EXECUTION_FAILED,
        /** Time ran out. The service may have run. */
        TIMEOUT,
        /** The node had no room for the call, or its result could not be sent or read. */
        INTERNAL_ERROR,
        /** Either node is not online. If one left during a call, the service may have run. */
        NODE_UNAVAILABLE,
        /** Nothing was sent, because too much is waiting already. */
        BUSY,
        /** Nothing was sent, because the receiver takes no payload of that size. */
        TOO_LARGE
    }

    private final Code code;
    private final String reason;

    /** Whether a node's own send or call ended in it, so that no service chose it. */
    boolean outward;

    /** Creates an exception. Thrown by a service, its {@code reason} is sent to the caller. */
    public SpeedException(Code code, String reason) {
        super(reason.isEmpty() ? code.name() : code + ": " + reason);
        this.code = requireNonNull(code, "code");
        this.reason = reason;
    }

    /** Returns why it failed. */
    public Code code() {
        return code;
    }

    /** Returns the explanation, which may be empty. */
    public String reason() {
        return reason;
    }
}
