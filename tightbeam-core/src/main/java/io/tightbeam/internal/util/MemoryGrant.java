package io.tightbeam.internal.util;

/** Asked before a frame's message is inflated, so that small frames cannot add up to unbounded memory. */
@FunctionalInterface
public interface MemoryGrant {
    MemoryGrant ANY = bytes -> true;

    /** Returns whether {@code bytes} more may be held. */
    boolean tryReserve(int bytes);
}
