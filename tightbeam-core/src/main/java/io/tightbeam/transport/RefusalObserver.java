package io.tightbeam.transport;

/**
 * Hears of every call that ends in any status but {@code accepted}, once, whichever step or limit refused it.
 *
 * <p>It is called concurrently, and often on an event loop, so it must not block. What it throws is logged and changes
 * nothing.
 */
@FunctionalInterface
public interface RefusalObserver {
    /** Takes note of a refusal. */
    void onRefusal(Refusal refusal);
}
