package io.tightbeam.servlet.internal;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Security;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.Dialect;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a hive or gateway learns from the server it is part of.
 *
 * @param security the server's keys, trusting the colony's members alone
 * @param replays the memory for the colony's own messages
 */
public record ColonyContext(
        Address address,
        Dialect dialect,
        String handshake,
        Security security,
        Limits limits,
        List<Servlet> servlets,
        @Nullable String defaultServlet,
        ReplayGuard replays,
        ObservationRegistry observations,
        TraceCollector trace,
        Clock clock) {

    public ColonyContext with(Security other) {
        return new ColonyContext(
                address,
                dialect,
                handshake,
                other,
                limits,
                servlets,
                defaultServlet,
                replays,
                observations,
                trace,
                clock);
    }
}
