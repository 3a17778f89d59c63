package io.tightbeam.colony.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tag;
import io.tightbeam.frame.Beamable;
import java.util.Optional;

/** What a gateway asks of a hive: a ClusterCommand. */
@Beamable(nonRepudiable = true, frameIntegrity = true)
public sealed interface Command {
    /** The name of the hive's servlet that takes commands. */
    String SERVLET = "tightbeam.hive";

    /** The gateway's own health. */
    enum ClusterStatus {
        HEALTHY,
        DEGRADED,
        OVERLOADED,
        DRAINING
    }

    @Tag(0)
    @Extensible
    record Heartbeat(ClusterStatus status) implements Command {}

    @Tag(1)
    sealed interface Manage extends Command {}

    @Tag(0)
    @Extensible
    record Spawn(String servletType, Optional<byte[]> config) implements Manage {}

    @Tag(1)
    @Extensible
    record ListServlets(Optional<byte[]> filter) implements Manage {}

    @Tag(2)
    @Extensible
    record Stop(String servletId) implements Manage {}

    @Tag(16)
    @Extensible
    record Activate(String servletType) implements Manage {}
}
