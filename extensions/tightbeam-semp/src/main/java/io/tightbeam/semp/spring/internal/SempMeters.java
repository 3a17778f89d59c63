package io.tightbeam.semp.spring.internal;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.spring.Semp;
import io.tightbeam.semp.tempus.PeerType;
import io.tightbeam.semp.tempus.TempusNode;
import io.tightbeam.semp.trust.PeerStanding;
import io.tightbeam.semp.trust.TrustPolicy;
import io.tightbeam.semp.trust.TrustServer;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Counts of calls, failures, quarantines and peers. No label holds a peer's text. */
public record SempMeters(Semp semp, TrustPolicy policy, boolean hasNode) implements MeterBinder {

    @Override
    public void bindTo(MeterRegistry registry) {
        FunctionCounter.builder(
                        "tightbeam.semp.trust.calls",
                        semp,
                        own -> own.trustServer().map(TrustServer::served).orElse(0L))
                .description("Calls and casts that ran to their end")
                .register(registry);
        Gauge.builder(
                        "tightbeam.semp.quarantined",
                        () -> policy.peers().stream()
                                .filter(PeerStanding::isQuarantined)
                                .count())
                .description("Peers that await an operator's reset")
                .register(registry);
        failures(
                registry,
                "trust",
                Fault.OF_TRUST,
                own -> own.trustServer().map(TrustServer::failures).orElse(Map.of()));
        failures(registry, "gate", Fault.OF_GATE, own -> policy.gateFailures());
        if (!hasNode) {
            return;
        }
        failures(
                registry,
                "tempus",
                Fault.OF_TEMPUS,
                own -> own.tempus().map(TempusNode::failures).orElse(Map.of()));
        for (PeerType store : PeerType.values()) {
            Gauge.builder(
                            "tightbeam.semp.tempus.peers",
                            () -> semp.tempus()
                                    .map(node -> node.peers(store).size())
                                    .orElse(0))
                    .tag("store", store.toString())
                    .description("Peers in a store whose tokens are current")
                    .register(registry);
        }
        TimeGauge.builder(
                        "tightbeam.semp.tempus.token.remaining",
                        () -> semp.tempus()
                                .flatMap(TempusNode::tokenExpiry)
                                .map(expiry ->
                                        Duration.between(Instant.now(), expiry).toSeconds())
                                .orElse(0L),
                        TimeUnit.SECONDS)
                .description("Time until this node's token expires")
                .register(registry);
    }

    private void failures(
            MeterRegistry registry, String part, Set<Fault> faults, Function<Semp, Map<String, Long>> counts) {
        for (Fault fault : faults) {
            FunctionCounter.builder(
                            "tightbeam.semp.failures",
                            semp,
                            own -> counts.apply(own).getOrDefault(fault.label(), 0L))
                    .tags("part", part, "reason", fault.label())
                    .description("Connections and calls that were refused or failed")
                    .register(registry);
        }
    }
}
