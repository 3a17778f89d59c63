package io.tightbeam.cli;

import io.tightbeam.cli.internal.json.JsonCodec;
import io.tightbeam.command.CliException;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.servlet.internal.Catalog;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a call as the schema and the user together want it.
 *
 * @param shape null where any bytes may travel
 * @param bound the profile that {@code demands} names
 */
record Message(
        @Nullable JsonCodec shape,
        Demands demands,
        @Nullable Profile bound) {
    static Message of(Catalog.Body body, boolean signed, boolean encrypted) {
        Catalog.Typed typed = body instanceof Catalog.Typed known ? known : null;
        Demands told = typed == null ? Demands.NONE : typed.demands();
        Profile bound = typed == null || told.profileName().isEmpty()
                ? null
                : Profiles.of(typed.algorithms())
                        .orElseThrow(() -> new CliException(
                                typed.name() + " demands algorithms that this version lacks", "use a newer one"));
        return new Message(
                typed == null ? null : JsonCodec.of(typed.schema()),
                new Demands(
                        told.nonRepudiable() || signed,
                        told.confidential() || encrypted,
                        bound == null ? "" : bound.name(),
                        told.compressed(),
                        told.prioritized(),
                        told.messageIntegrity(),
                        told.frameIntegrity(),
                        told.minVersion()),
                bound);
    }
}
