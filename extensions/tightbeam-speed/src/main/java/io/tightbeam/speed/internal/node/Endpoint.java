package io.tightbeam.speed.internal.node;

import java.time.Duration;

/** What a service's name leads to. */
public sealed interface Endpoint permits Service, Endpoint.Own {
    /** Begins the names of the services that are not an application's. */
    String RESERVED = "tightbeam.";

    /** A service with threads and limits of its own. */
    non-sealed interface Own extends Endpoint {
        /** Returns the time given to a request that states none. */
        Duration defaultTimeout();

        /** Takes a request on the protocol thread, and so must hand it on. */
        void accept(Request request);
    }
}
