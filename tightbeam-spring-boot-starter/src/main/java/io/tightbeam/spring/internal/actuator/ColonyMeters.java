package io.tightbeam.spring.internal.actuator;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import io.tightbeam.cluster.RegisteredHive;
import io.tightbeam.hive.Hive;
import io.tightbeam.hive.HostedServlet;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.spring.internal.colony.ClusterTally;
import io.tightbeam.spring.internal.properties.Role;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;

/** The meters of a hive or a gateway. Hives choose their own addresses and servlet names, so neither is a label here. */
record ColonyMeters(Parts parts, MeterRegistry registry) {
    void bind() {
        Role role = parts.colony().setup().properties().role();
        if (role == Role.CLUSTER) {
            bindEvents(parts.tally());
            bindCluster();
        } else if (role == Role.HIVE) {
            bindHive();
            parts.lifecycle()
                    .ifUnique(lifecycle -> lifecycle.onceStarted(
                            server -> server.servlets().forEach(servlet -> bindServlet(servlet.name()))));
        }
    }

    private void bindEvents(ClusterTally tally) {
        Timer latency = Timer.builder("tightbeam.cluster.heartbeat.latency")
                .description("Heartbeats that hives answered")
                .register(registry);
        tally.timeHeartbeats(latency::record);
        FunctionCounter.builder("tightbeam.cluster.heartbeat.failures", tally, ClusterTally::failedHeartbeats)
                .description("Heartbeats that hives failed")
                .register(registry);
        tally.evictions()
                .forEach((why, count) -> FunctionCounter.builder("tightbeam.cluster.evictions", count, LongAdder::sum)
                        .description("Hives removed without having deregistered")
                        .tag("reason", Labels.of(why))
                        .register(registry));
    }

    private void bindCluster() {
        for (RegisteredHive.State state : RegisteredHive.State.values()) {
            ofHives("hives", "Registered hives", hive -> hive.state() == state ? 1 : 0, "state", Labels.of(state));
        }
        for (BreakerState state : BreakerState.values()) {
            ofHives(
                    "breakers",
                    "Hives by their breaker",
                    hive -> hive.breaker() == state ? 1 : 0,
                    "state",
                    Labels.of(state));
        }
        ofHives("instances", "Instances that the hives last reported", RegisteredHive::instances);
        ofHives("inflight", "Calls sent to hives and not yet answered", RegisteredHive::inFlight);
        gauge(
                "cluster.utilization",
                "Mean utilization that the hives last reported, from 0 to 1",
                parts.colony()::cluster,
                cluster -> Labels.share(cluster.hives().stream()
                        .mapToInt(RegisteredHive::utilization)
                        .average()
                        .orElse(0)));
        gauge(
                "cluster.routes",
                "Servlets that some hive serves",
                parts.colony()::cluster,
                cluster -> cluster.routes().size());
    }

    private void bindHive() {
        Supplier<Optional<Hive>> current = parts.colony()::hive;
        gauge(
                "hive.utilization",
                "Mean utilization of all instances, from 0 to 1",
                current,
                hive -> Labels.share(hive.utilization()));
        gauge(
                "hive.backpressure",
                "1 while gateways are asked to prefer other hives",
                current,
                hive -> hive.isUnderPressure() ? 1 : 0);
        FunctionCounter.builder(
                        "tightbeam.hive.heartbeats",
                        parts,
                        all -> all.colony().hive().map(Hive::heartbeats).orElse(0L))
                .description("Heartbeats answered")
                .register(registry);
        TimeGauge.builder(
                        "tightbeam.hive.heartbeat.age",
                        () -> current.get()
                                .map(hive -> hive.sinceHeartbeat().toMillis())
                                .orElse(0L),
                        TimeUnit.MILLISECONDS)
                .description("Time since the last heartbeat or, before the first, since the start")
                .register(registry);
        for (boolean registered : List.of(true, false)) {
            gauge(
                    "hive.gateways",
                    "Gateways known",
                    current,
                    hive -> (double) hive.gateways().stream()
                            .filter(link -> link.isRegistered() == registered)
                            .count(),
                    "state",
                    registered ? "registered" : "unregistered");
        }
    }

    private void bindServlet(String name) {
        Supplier<Optional<HostedServlet>> current = () -> parts.colony()
                .hive()
                .flatMap(hive -> hive.servlets().stream()
                        .filter(each -> each.name().equals(name))
                        .findFirst());
        gauge("hive.instances", "Instances that take calls", current, HostedServlet::instances, "servlet", name);
        gauge("hive.running", "Calls being handled", current, HostedServlet::running, "servlet", name);
        gauge("hive.queued", "Calls waiting at instances", current, HostedServlet::queued, "servlet", name);
        gauge(
                "hive.servlet.utilization",
                "Mean utilization of the servlet's instances, from 0 to 1",
                current,
                servlet -> Labels.share(servlet.utilization()),
                "servlet",
                name);
        for (BreakerState state : BreakerState.values()) {
            gauge(
                    "hive.breaker",
                    "1 for the state that the servlet's breaker is in",
                    current,
                    servlet -> servlet.breaker() == state ? 1 : 0,
                    "servlet",
                    name,
                    "state",
                    Labels.of(state));
        }
    }

    private void ofHives(String name, String description, ToIntFunction<RegisteredHive> each, String... tags) {
        gauge(
                "cluster." + name,
                description,
                parts.colony()::cluster,
                cluster ->
                        cluster.hives().stream().mapToDouble(each::applyAsInt).sum(),
                tags);
    }

    private <T> void gauge(
            String name,
            String description,
            Supplier<Optional<T>> source,
            ToDoubleFunction<T> reading,
            String... tags) {
        Gauge.builder(
                        "tightbeam." + name,
                        () -> source.get().map(reading::applyAsDouble).orElse(0.0))
                .description(description)
                .tags(tags)
                .register(registry);
    }
}
