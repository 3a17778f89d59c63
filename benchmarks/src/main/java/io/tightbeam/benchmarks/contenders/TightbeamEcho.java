package io.tightbeam.benchmarks.contenders;

import io.tightbeam.benchmarks.load.Echo;
import io.tightbeam.cluster.Cluster;
import io.tightbeam.hive.GatewayLink;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.ServletBuilder;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.ServletRef;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** tightbeam's core, directly or through a gateway. */
public final class TightbeamEcho implements Echo {
    private final ServletRef<byte[], byte[]> ref;
    private final List<Runnable> closers;

    private TightbeamEcho(ClientBuilder builder, List<Runnable> servers) {
        Client client =
                builder.maxConnections(1).deadline(Duration.ofSeconds(30)).build();
        this.ref = client.servlet("mirror", byte[].class, byte[].class);
        this.closers = new ArrayList<>(servers);
        closers.add(0, client::close);
    }

    public static Echo cleartext() {
        return direct(server().handshake("none"), client -> client, true);
    }

    public static Echo encrypted(Keys keys, boolean nonBlocking) {
        return direct(server(keys), client -> client.security(keys.security("client")), nonBlocking);
    }

    /** Both ends speak the Rust dialect, with non-blocking handlers as Rust's are. */
    public static Echo rustDialect(Keys keys) {
        return direct(
                server(keys).dialect(Keys.RUST),
                client -> client.dialect(Keys.RUST).security(keys.security("client")),
                true);
    }

    private static Echo direct(ServerBuilder builder, UnaryOperator<ClientBuilder> client, boolean nonBlocking) {
        Server server = builder.servlet(mirror(nonBlocking)).start();
        return new TightbeamEcho(
                client.apply(Client.builder(server.address())).nonBlocking(nonBlocking), List.of(server::close));
    }

    public static Echo throughGateway(Keys keys, int hives) throws InterruptedException {
        Cluster gateway =
                Cluster.builder(server(keys)).trustStore(keys.trustStore()).start();
        List<Runnable> closers = new ArrayList<>();
        for (int i = 0; i < hives; i++) {
            Hive hive = Hive.builder(server(keys).servlet(mirror(false)))
                    .cluster(gateway.server().address())
                    .trustStore(keys.trustStore())
                    .start();
            closers.add(hive::close);
            for (Deadline patience = Deadline.after(Duration.ofSeconds(60));
                    hive.gateways().stream().noneMatch(GatewayLink::isRegistered);
                    Thread.sleep(10)) {
                if (patience.isExpired()) {
                    throw new IllegalStateException("A hive did not register: " + hive.gateways());
                }
            }
        }
        closers.add(gateway::close);
        return new TightbeamEcho(Client.builder(gateway.server().address()).security(keys.security("client")), closers);
    }

    static ServerBuilder server() {
        return Server.builder("127.0.0.1:0");
    }

    static ServerBuilder server(Keys keys) {
        return server().security(keys.security("server")).clientAuth(ClientAuth.NEED);
    }

    static Servlet mirror(boolean nonBlocking) {
        ServletBuilder<byte[], byte[]> builder = Servlet.builder("mirror", byte[].class, byte[].class);
        return (nonBlocking ? builder.nonBlocking() : builder).handle((payload, exchange) -> payload);
    }

    @Override
    public void call(byte[] payload, BiConsumer<byte @Nullable [], @Nullable Throwable> reply) {
        ref.callAsync(payload).whenComplete(reply);
    }

    @Override
    public void close() {
        closers.forEach(Runnable::run);
    }
}
