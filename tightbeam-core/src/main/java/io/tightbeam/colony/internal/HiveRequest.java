package io.tightbeam.colony.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tag;
import io.tightbeam.frame.Beamable;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** What a hive asks of a gateway: the signed alternatives of a ClusterRequest. */
@Beamable(nonRepudiable = true)
public sealed interface HiveRequest {
    /** The name of the gateway's servlet that takes these requests. */
    String SERVLET = "tightbeam.cluster";

    /** Replaces all of a hive's routes and renews its lease. */
    @Tag(0)
    @Extensible
    record Register(
            byte[] address,
            List<ServletInfo> servlets,
            Optional<byte[]> metadata,
            @Tag(0) OptionalLong leaseMillis) implements HiveRequest {}

    /** Removes and then adds routes, all or nothing. */
    @Tag(1)
    @Extensible
    record Update(String hiveId, List<ServletInfo> added, List<String> removed) implements HiveRequest {}

    @Tag(16)
    @Extensible
    record Deregister(String hiveId) implements HiveRequest {}

    /** The gateway's answer to any request. */
    @Extensible
    record Reply(
            StatusCode status,
            Optional<String> hiveId,
            @Tag(0) Optional<String> reason) {}
}
