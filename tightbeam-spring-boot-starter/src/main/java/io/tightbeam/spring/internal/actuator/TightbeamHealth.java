package io.tightbeam.spring.internal.actuator;

import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/**
 * Out of service while a server that should run takes no calls. A client that cannot connect shows in the details
 * alone, so that another application's outage does not take this one down.
 */
public final class TightbeamHealth implements HealthIndicator {
    private final Parts parts;

    public TightbeamHealth(Parts parts) {
        this.parts = parts;
    }

    @Override
    public Health health() {
        Optional<Server> serving = parts.server().get().filter(Server::isServing);
        Health.Builder health = serving.isEmpty() && parts.isServerExpected() ? Health.outOfService() : Health.up();
        serving.ifPresent(server -> health.withDetail("address", server.address())
                .withDetail(
                        "servlets",
                        server.servlets().stream().map(Servlet::name).toList())
                .withDetail("connections", server.connections()));
        Map<String, Object> clients = new TreeMap<>();
        for (String name : parts.clients().names()) {
            parts.clients().ifBuilt(name).ifPresent(client -> clients.put(name, describe(client)));
        }
        return (clients.isEmpty() ? health : health.withDetail("clients", clients)).build();
    }

    private static Map<String, Object> describe(Client client) {
        Map<String, Object> details = new TreeMap<>(Map.of("connections", client.connections()));
        client.connectFailure().ifPresent(failure -> details.put("failure", failure));
        return details;
    }
}
