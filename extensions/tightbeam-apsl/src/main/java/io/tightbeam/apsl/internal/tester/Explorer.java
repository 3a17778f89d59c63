package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.internal.actor.Knowledge;
import java.util.BitSet;
import java.util.Set;

/** Decides what the tester does whenever the actor owes nothing. */
interface Explorer {
    /** Wait a moment for an {@code anytime} event. Like the next, it is no name that a message can have. */
    String WAIT = "wait";

    /** Close the connection, and open another. */
    String RESTART = "restart";

    /** Called for each new connection. */
    default void connected() {}

    /**
     * Returns one of {@code sendable}, {@link #WAIT} or {@link #RESTART}.
     *
     * @param covered the numbers of the transitions covered so far
     */
    String decide(Knowledge knowledge, Set<String> sendable, BitSet covered);
}
