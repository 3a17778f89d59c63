package io.tightbeam.colony.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Unsigned;
import java.util.List;
import java.util.Optional;

/** A ClusterCommandResponse. It has the shape of its command, and a refusal comes inside it. */
public sealed interface CommandReply {
    StatusCode status();

    Optional<String> reason();

    /** {@code utilization} is in basis points. */
    @Tag(0)
    @Extensible
    record Heartbeat(
            StatusCode status,
            int utilization,
            @Unsigned int instances,
            @Tag(0) Optional<String> reason) implements CommandReply {}

    @Tag(1)
    sealed interface Manage extends CommandReply {}

    @Tag(0)
    @Extensible
    record Spawn(
            StatusCode status,
            Optional<byte[]> address,
            Optional<String> servletId,
            @Tag(0) Optional<String> reason) implements Manage {}

    @Tag(1)
    @Extensible
    record ListServlets(
            StatusCode status,
            List<ServletInfo> servlets,
            @Tag(0) Optional<String> reason) implements Manage {}

    @Tag(2)
    @Extensible
    record Stop(StatusCode status, @Tag(0) Optional<String> reason) implements Manage {}

    @Tag(16)
    @Extensible
    record Activate(StatusCode status, @Tag(0) Optional<String> reason) implements Manage {}
}
