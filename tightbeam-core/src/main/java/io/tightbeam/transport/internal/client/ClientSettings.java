package io.tightbeam.transport.internal.client;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.internal.spi.Dialect;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a client applies to each of its calls. */
public record ClientSettings(
        String name,
        Peer destination,
        Dialect dialect,
        Limits limits,
        Duration deadline,
        RestartPolicy restart,
        List<GatePolicy> gates,
        List<GatePolicy> replyGates,
        List<FrameInterceptor> interceptors,
        List<RefusalObserver> observers,
        Security security,
        @Nullable Supplier<X509Certificate> recipient,
        @Nullable SharedKey sharedKey,
        FrameOpener opener,
        boolean nonBlocking,
        ObservationRegistry observations,
        TraceCollector trace,
        Clock clock) {}
