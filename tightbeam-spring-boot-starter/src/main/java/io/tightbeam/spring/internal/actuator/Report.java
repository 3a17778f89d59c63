package io.tightbeam.spring.internal.actuator;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.RegisteredHive;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.hive.GatewayLink;
import io.tightbeam.hive.Hive;
import io.tightbeam.hive.HostedServlet;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.Server;
import io.tightbeam.spring.internal.colony.ClusterTally;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;

/** The body of the endpoint, in maps and lists so that any JSON library writes it alike. */
final class Report {
    private final Map<String, Object> body = new LinkedHashMap<>();
    private final Map<String, Map<String, Object>> servlets = new TreeMap<>();
    private final List<Map<String, Object>> breakers = new ArrayList<>();

    private Report() {}

    static Map<String, Object> of(Parts parts) {
        Report report = new Report();
        Optional<Server> server = parts.server().get();
        report.body.put("role", Labels.of(parts.colony().setup().properties().role()));
        report.body.put(
                "ready",
                server.filter(Server::isServing).isPresent()
                        && parts.colony().whyNotReady().isEmpty());
        server.ifPresent(report::addServer);
        parts.colony().cluster().ifPresent(cluster -> report.addCluster(cluster, parts.tally()));
        parts.colony().hive().ifPresent(report::addHive);
        report.body.put("servlets", List.copyOf(report.servlets.values()));
        report.body.put("breakers", report.breakers);
        return report.body;
    }

    static Map<String, Object> describe(GatewayLink link) {
        Map<String, Object> gateway = new LinkedHashMap<>();
        gateway.put("address", link.address());
        gateway.put("registered", link.isRegistered());
        link.failure().ifPresent(failure -> gateway.put("failure", failure));
        return gateway;
    }

    private void addServer(Server server) {
        body.put("address", server.address());
        server.servlets().forEach(servlet -> servlet(servlet.name()).put("idempotent", servlet.isIdempotent()));
    }

    private void addCluster(Cluster cluster, ClusterTally tally) {
        Map<String, List<String>> routes = new TreeMap<>(cluster.routes());
        routes.forEach((name, addresses) -> servlet(name).put("hives", addresses.size()));
        List<RegisteredHive> hives = cluster.hives();
        hives.forEach(hive -> addBreaker("hive", hive.name(), hive.breaker()));
        body.put("hives", hives.stream().map(Report::describe).toList());
        body.put("routes", routes);
        body.put(
                "evictions",
                tally.evictions().values().stream().mapToLong(LongAdder::sum).sum());
    }

    private static Map<String, Object> describe(RegisteredHive hive) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("id", hive.name());
        entry.put("address", hive.name());
        entry.put("signer", PeerText.clean(Certificates.nameOf(hive.signer())));
        entry.put("state", Labels.of(hive.state()));
        entry.put("utilization", Labels.share(hive.utilization()));
        entry.put("instances", hive.instances());
        entry.put("inFlight", hive.inFlight());
        entry.put("servlets", List.copyOf(hive.servlets()));
        hive.heartbeatLatency().ifPresent(latency -> entry.put("heartbeatLatencyMillis", latency.toNanos() / 1e6));
        entry.put("failures", hive.failures());
        entry.put("breaker", Labels.of(hive.breaker()));
        return entry;
    }

    private void addHive(Hive hive) {
        int instances = 0;
        int queued = 0;
        for (HostedServlet hosted : hive.servlets()) {
            int ownInstances = hosted.instances();
            int ownQueued = hosted.queued();
            Map<String, Object> entry = servlet(hosted.name());
            entry.put("instances", ownInstances);
            entry.put("running", hosted.running());
            entry.put("queued", ownQueued);
            entry.put("utilization", Labels.share(hosted.utilization()));
            addBreaker("servlet", hosted.name(), hosted.breaker());
            instances += ownInstances;
            queued += ownQueued;
        }
        body.put("gateways", hive.gateways().stream().map(Report::describe).toList());
        body.put("instances", instances);
        body.put("queued", queued);
        body.put("utilization", Labels.share(hive.utilization()));
        body.put("backpressure", hive.isUnderPressure());
    }

    private Map<String, Object> servlet(String name) {
        return servlets.computeIfAbsent(name, any -> new LinkedHashMap<>(Map.of("name", name)));
    }

    private void addBreaker(String kind, String name, BreakerState state) {
        breakers.add(new TreeMap<>(Map.of("kind", kind, "name", name, "state", Labels.of(state))));
    }
}
