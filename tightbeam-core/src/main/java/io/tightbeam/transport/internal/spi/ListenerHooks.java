package io.tightbeam.transport.internal.spi;

import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;

/** What a listener asks and tells its server about calls that it has yet to hand over. Runs on the event loop. */
public interface ListenerHooks {
    /** Treats all calls alike and hears nothing. */
    ListenerHooks NONE = new ListenerHooks() {};

    /** Returns whether the call must be read even while other calls fill the server's memory. */
    default boolean isVital(CallHeader header, Peer peer) {
        return false;
    }

    /** Hears that the listener has answered a call itself, so that the server will never see it. */
    default void onRefused(CallHeader header, Status status) {}
}
