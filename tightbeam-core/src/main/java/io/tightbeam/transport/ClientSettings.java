package io.tightbeam.transport;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.transport.internal.Dialect;
import java.time.Clock;
import java.time.Duration;
import java.util.List;

/** What a client applies to each of its calls. */
record ClientSettings(
        String name,
        Peer destination,
        Dialect dialect,
        Limits limits,
        Duration deadline,
        RestartPolicy restart,
        List<GatePolicy> gates,
        List<GatePolicy> replyGates,
        FrameOpener opener,
        boolean nonBlocking,
        ObservationRegistry observations,
        Clock clock) {}
