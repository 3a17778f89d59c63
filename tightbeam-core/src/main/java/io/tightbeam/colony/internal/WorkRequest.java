package io.tightbeam.colony.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tag;
import java.util.Optional;
import java.util.OptionalInt;

/** The unsigned alternative of a ClusterRequest, for callers that cannot name a servlet beside their frame. */
public sealed interface WorkRequest {
    /** A ClusterWorkRequest; {@code payload} is a whole frame. */
    @Tag(2)
    @Extensible
    record Work(String servletType, byte[] payload, OptionalInt hops) implements WorkRequest {}

    /** A ClusterWorkResponse; {@code payload} is the servlet's whole reply. */
    @Extensible
    record Reply(
            StatusCode status,
            Optional<byte[]> payload,
            @Tag(0) Optional<String> reason,
            @Tag(1) Optional<Boolean> unprocessed) {}
}
