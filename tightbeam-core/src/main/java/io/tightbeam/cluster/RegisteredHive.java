package io.tightbeam.cluster;

import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.LoadBalancer;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** A live view of a hive as one gateway knows it. */
public interface RegisteredHive extends LoadBalancer.Candidate {
    /** Whether the hive is given work. */
    enum State {
        /** It has registered, and has yet to answer a heartbeat; it gets no work. */
        JOINING,
        /** It gets work. */
        HEALTHY,
        /** It reports high utilization, so it gets work only when no healthy hive can take it. */
        BUSY,
        /** It is slow to answer a heartbeat, or failed the last; it gets work only when no other hive can take it. */
        SUSPECT
    }

    /** Returns the hive's address, by which commands name it. */
    @Override
    String name();

    /** Returns the certificate that signed its registration. */
    X509Certificate signer();

    /** Returns the names of the servlets that it offers. */
    Set<String> servlets();

    /** Returns whether it is given work. */
    State state();

    /** Returns how many servlet instances it last reported. */
    int instances();

    /** Returns how many heartbeats in a row it has failed. */
    int failures();

    /** Returns how long the last answered heartbeat took. */
    Optional<Duration> heartbeatLatency();

    /** Returns the state of the breaker on the gateway's connections to it. */
    BreakerState breaker();
}
