package io.tightbeam.transport.internal.call;

/** What a call carries, in the wire's order. */
public enum CallKind {
    /** One frame each way. */
    UNARY,
    /** Bytes in, and one frame back. */
    STREAMING,
    /** Bytes both ways at once. */
    DUPLEX
}
