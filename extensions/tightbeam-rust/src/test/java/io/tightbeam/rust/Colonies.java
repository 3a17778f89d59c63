package io.tightbeam.rust;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.Heartbeats;
import io.tightbeam.crypto.Security;
import io.tightbeam.hive.Hive;
import io.tightbeam.rust.Features.Note;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import java.time.Duration;

/** The Java members of a colony, each trusting the others' own certificates. */
final class Colonies {
    private Colonies() {}

    private static ServerBuilder member(Security keys) {
        return Server.builder("127.0.0.1:0").dialect(Wire.DIALECT).security(keys);
    }

    /** It is open to any client, so hives are asked for a certificate rather than made to show one. */
    static Cluster gateway() {
        return gateway(Security.builder().identity(Wire.identity("gateway")).build());
    }

    static Cluster gateway(Security keys) {
        return Cluster.builder(member(keys))
                .trustStore(Wire.trusting("hive"))
                .heartbeats(Heartbeats.defaults().withInterval(Duration.ofMillis(200)))
                .warmUp(Duration.ZERO)
                .start();
    }

    /** Hosts {@code echo}, {@code sealed}, which demands {@link Features#SEALED}, and {@code sink}, which has no reply. */
    static Hive hive(String gateway) {
        ServerBuilder server = member(Features.SEALED.security("hive", "client"))
                .servlet(Servlet.echo())
                .servlet(Features.SEALED.servlet("sealed"))
                .servlet(Servlet.builder("sink", Note.class, Void.class)
                        .idempotent()
                        .handle((note, exchange) -> null));
        return Hive.builder(server)
                .cluster(gateway)
                .trustStore(Wire.trusting("gateway"))
                .registrationInterval(Duration.ofMillis(500))
                .start();
    }

    static Client client(String gateway) {
        return Client.builder(gateway)
                .dialect(Wire.DIALECT)
                .gateway(true)
                .security(Features.SEALED.security("client", "hive"))
                .build();
    }

    /** Sends plain, signed and encrypted, streaming and duplex work. */
    static void work(Client client, String sealed) throws Exception {
        Echoes echoes = new Echoes(client);
        echoes.unary(200, 8, 256);
        Features.SEALED.call(client, sealed, "hive");
        echoes.stream(Echoes.SHORT_STREAM, Echoes.CHUNK);
        echoes.duplex(100);
    }
}
