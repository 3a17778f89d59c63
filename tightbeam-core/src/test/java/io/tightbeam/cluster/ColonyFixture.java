package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.until;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.hive.GatewayLink;
import io.tightbeam.hive.Hive;
import io.tightbeam.hive.HiveBuilder;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.ServerFixture;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.ServletRef;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Gateways, hives and clients on loopback. Each of the three kinds has a CA of its own. */
public abstract class ColonyFixture extends ServerFixture {
    protected static final DevCa GATEWAYS = DevCa.create("gateways", Profile.DEFAULT);
    protected static final DevCa HIVES = DevCa.create("hives", Profile.DEFAULT);
    protected static final DevCa CLIENTS = DevCa.create("clients", Profile.DEFAULT);
    protected static final Identity GATEWAY = GATEWAYS.issue("gateway", "127.0.0.1", "gateway.test");
    protected static final Identity HIVE = HIVES.issue("hive");
    protected static final Identity ADA = CLIENTS.issue("ada");

    /** Added to the gateways' monotonic clock. */
    protected final AtomicLong skipped = new AtomicLong();

    protected final List<String> events = new CopyOnWriteArrayList<>();

    protected static ServerBuilder gatewayServer(String address) {
        return Server.builder(address)
                .security(Security.builder()
                        .identity(GATEWAY)
                        .trustStore(CLIENTS.trustStore())
                        .build());
    }

    protected ClusterBuilder gateway(ServerBuilder server) {
        ClusterBuilder builder = Cluster.builder(server)
                .trustStore(HIVES.trustStore())
                .warmUp(Duration.ZERO)
                .listener(new ClusterListener() {
                    @Override
                    public void onLeave(RegisteredHive hive, Departure why) {
                        events.add(why + " " + hive.name());
                    }
                });
        builder.nanoClock = () -> System.nanoTime() + skipped.get();
        return builder;
    }

    protected ClusterBuilder gateway() {
        return gateway(gatewayServer("127.0.0.1:0"));
    }

    protected static ServerBuilder hiveServer(Servlet... servlets) {
        ServerBuilder server = server().security(Security.builder()
                .identity(HIVE)
                .signerTrustStore(CLIENTS.trustStore())
                .build());
        Stream.of(servlets).forEach(server::servlet);
        return server;
    }

    protected static HiveBuilder hive(Cluster gateway, ServerBuilder server) {
        return Hive.builder(server).cluster(gateway.server().address()).trustStore(GATEWAYS.trustStore());
    }

    protected Hive join(HiveBuilder builder) {
        Hive hive = closing(builder.start());
        until(() -> hive.gateways().stream().allMatch(GatewayLink::isRegistered));
        return hive;
    }

    protected Hive join(Cluster gateway, Servlet... servlets) {
        return join(hive(gateway, hiveServer(servlets)));
    }

    protected static ClientBuilder client(String address, Identity identity) {
        return Client.builder(address)
                .security(Security.builder()
                        .identity(identity)
                        .trustStore(GATEWAYS.trustStore())
                        .signerTrustStore(HIVES.trustStore())
                        .build());
    }

    protected Client client(Cluster gateway) {
        return closing(client(gateway.server().address(), ADA)
                .recipient(HIVE.certificate())
                .build());
    }

    protected ServletRef<String, String> ref(Cluster gateway, String servlet) {
        return client(gateway).servlet(servlet, String.class, String.class);
    }

    protected static Servlet answering(String servlet, String answer) {
        return text(servlet).nonBlocking().handle((text, exchange) -> answer);
    }

    protected void skip(Duration time) {
        skipped.addAndGet(time.toNanos());
    }
}
