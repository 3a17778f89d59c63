package io.tightbeam.transport.internal.spi;

import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Outcome;

/** What a listener asks and tells its server about calls that it has yet to hand over. Runs on the event loop. */
public interface ListenerHooks {
    /** Treats no call as vital, and ignores refusals. */
    ListenerHooks NONE = new ListenerHooks() {};

    /** Returns whether the call must be read even while other calls fill the server's memory. */
    default boolean isVital(CallHeader header, Peer peer) {
        return false;
    }

    /** Reports a call that the listener has refused itself, and will not hand over. */
    default void onRefused(CallHeader header, Peer peer, Outcome outcome) {}
}
