package io.tightbeam.spring.internal.actuator;

import io.tightbeam.servlet.Server;
import io.tightbeam.spring.internal.client.Clients;
import io.tightbeam.spring.internal.colony.ClusterTally;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.replay.SharedReplayStore;
import io.tightbeam.spring.internal.server.RunningColony;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import io.tightbeam.spring.internal.server.WorkerLifecycle;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;

/** What is running, whether the server is the auto-configured one or the application's {@code own}. */
public record Parts(
        ObjectProvider<ServerLifecycle> lifecycle,
        ObjectProvider<Server> own,
        WorkerLifecycle workers,
        Clients clients,
        Credentials credentials,
        RunningColony colony,
        ClusterTally tally,
        Optional<SharedReplayStore> replays) {
    boolean isServerExpected() {
        return lifecycle.stream().anyMatch(ServerLifecycle::isNeeded) || own.getIfUnique() != null;
    }

    /** Returns a way to read the current server that needs no bean look-up, so it works during shutdown too. */
    Supplier<Optional<Server>> server() {
        ServerLifecycle managed = lifecycle.getIfUnique();
        Optional<Server> fixed = Optional.ofNullable(own.getIfUnique());
        return managed != null ? managed::server : () -> fixed;
    }
}
