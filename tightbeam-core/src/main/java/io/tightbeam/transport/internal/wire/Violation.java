package io.tightbeam.transport.internal.wire;

/** The peer broke the protocol, so the connection cannot go on. The message never quotes what it sent. */
public final class Violation extends RuntimeException {
    public Violation(String message) {
        super(message, null, false, false);
    }
}
