package io.tightbeam.spring.internal.replay;

import io.tightbeam.servlet.ReplayStore;
import java.time.Duration;

/** A remote memory of frames. Its calls may block for long, and one that throws may still have taken effect. */
interface Ledger {
    /** One attempt to remember a frame; {@code token} tells it from every other attempt at the same frame. */
    record Claim(String signer, String frame, String token, Duration lifetime) {}

    /** Remembers the frame in one atomic step. Repeating a claim that won is still {@code FRESH}. */
    ReplayStore.Result enter(Claim claim);

    /** Forgets the frame, if this very claim is what remembered it. */
    void withdraw(Claim claim);

    /** Drops the connection if its node has turned read-only, so that the next call looks for the primary again. */
    void leaveReadOnlyNode();
}
