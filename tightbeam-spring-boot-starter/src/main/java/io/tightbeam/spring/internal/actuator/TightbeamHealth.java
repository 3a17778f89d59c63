package io.tightbeam.spring.internal.actuator;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.internal.credentials.Held;
import io.tightbeam.transport.Client;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/**
 * Out of service while a server that should run takes no calls or has an expired certificate, and while a hive or a
 * gateway is not ready. Down while the shared replay store fails. A client that cannot
 * connect shows in the details alone, so that another application's outage does not take this one down. So does a
 * refused reload, since a restart would find the same files and fail.
 */
public final class TightbeamHealth implements HealthIndicator {
    private static final Set<String> SERVER_KEYS = Set.of("identity", "identity.bundle");

    private final Parts parts;

    public TightbeamHealth(Parts parts) {
        this.parts = parts;
    }

    @Override
    public Health health() {
        Optional<Server> serving = parts.server().get().filter(Server::isServing);
        List<Held> keys = parts.credentials().held();
        boolean expired = keys.stream().anyMatch(held -> SERVER_KEYS.contains(held.name()) && held.daysLeft() < 0);
        Health.Builder health =
                (serving.isEmpty() || expired) && parts.isServerExpected() ? Health.outOfService() : Health.up();
        parts.colony().whyNotReady().ifPresent(reason -> health.outOfService().withDetail("notReady", reason));
        parts.colony()
                .cluster()
                .ifPresent(cluster -> health.withDetail("hives", cluster.hives().size()));
        parts.colony()
                .hive()
                .ifPresent(hive -> health.withDetail(
                        "gateways",
                        hive.gateways().stream().map(Report::describe).toList()));
        parts.replays()
                .ifPresent(store -> store.failure()
                        .ifPresentOrElse(
                                failure -> health.down()
                                        .withDetail("replayStore", Map.of("available", false, "failure", failure)),
                                () -> health.withDetail("replayStore", Map.of("available", true))));
        serving.ifPresent(server -> health.withDetail("address", server.address())
                .withDetail(
                        "servlets",
                        server.servlets().stream().map(Servlet::name).toList())
                .withDetail("connections", server.connections()));
        if (!keys.isEmpty()) {
            Map<String, Object> byName = new TreeMap<>();
            keys.forEach(held -> byName.put(held.name(), describe(held)));
            health.withDetail("keys", byName);
        }
        Map<String, Object> clients = new TreeMap<>();
        for (String name : parts.clients().names()) {
            parts.clients().ifBuilt(name).ifPresent(client -> clients.put(name, describe(client)));
        }
        return (clients.isEmpty() ? health : health.withDetail("clients", clients)).build();
    }

    private static Map<String, Object> describe(Held held) {
        Map<String, Object> details = new TreeMap<>();
        held.firstToExpire().ifPresent(first -> {
            details.put("subject", Certificates.nameOf(first));
            details.put("expires", first.getNotAfter().toInstant().toString());
            details.put("daysLeft", (long) Math.floor(held.daysLeft()));
        });
        held.reloadFailure().ifPresent(failure -> details.put("reloadFailure", failure));
        return details;
    }

    private static Map<String, Object> describe(Client client) {
        Map<String, Object> details = new TreeMap<>(Map.of("connections", client.connections()));
        client.connectFailure().ifPresent(failure -> details.put("failure", failure));
        return details;
    }
}
