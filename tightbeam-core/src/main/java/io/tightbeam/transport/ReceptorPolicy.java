package io.tightbeam.transport;

/**
 * Admits or refuses decoded messages.
 *
 * <p>Called concurrently. A receptor that throws is treated like a handler that does.
 *
 * @param <T> the message type
 */
@FunctionalInterface
public interface ReceptorPolicy<T> {
    /** Judges a message. */
    Verdict evaluate(T message);

    /** Returns whether {@link #evaluate} is quick and never waits, so that it may run on an event loop. */
    default boolean isNonBlocking() {
        return false;
    }
}
