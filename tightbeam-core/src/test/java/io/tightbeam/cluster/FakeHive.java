package io.tightbeam.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.Hex;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.Dialect;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A server that answers heartbeats as a test says, and a connection on which to send a gateway anything. */
final class FakeHive implements AutoCloseable {
    static final CommandReply ALIVE = heartbeat(Status.ACCEPTED, 0);

    final Server server;
    final AtomicInteger heartbeats = new AtomicInteger();
    volatile CompletableFuture<CommandReply> answer = CompletableFuture.completedFuture(ALIVE);

    private final Identity identity;
    private final Client gateway;

    FakeHive(Cluster cluster, Identity identity, Servlet... servlets) {
        this.identity = identity;
        this.gateway =
                ColonyFixture.client(cluster.server().address(), identity).build();
        ServerBuilder builder = Server.builder("127.0.0.1:0")
                .drainTimeout(Duration.ofMillis(1))
                .security(Security.builder()
                        .identity(identity)
                        .trustStore(ColonyFixture.GATEWAYS.trustStore())
                        .build())
                .servlet(Servlet.builder(Command.SERVLET, Command.class, CommandReply.class)
                        .handleAsync((command, exchange) -> {
                            heartbeats.incrementAndGet();
                            return answer;
                        }));
        Stream.of(servlets).forEach(builder::servlet);
        this.server = builder.start();
    }

    static CommandReply heartbeat(Status status, int utilization) {
        return new CommandReply.Heartbeat(StatusCode.of(status, Dialect.STANDARD), utilization, 1, Optional.empty());
    }

    Address address() {
        return Addresses.parse(server.address());
    }

    static ServletInfo info(String servlet, Address address) {
        return new ServletInfo(
                ColonyUrns.servletAt(servlet, address),
                address.toString().getBytes(UTF_8),
                Hex.bytes("8000"),
                Optional.of(servlet.startsWith("safe")));
    }

    static HiveRequest registration(Address address, ServletInfo... servlets) {
        return new HiveRequest.Register(
                address.toString().getBytes(UTF_8), List.of(servlets), Optional.empty(), OptionalLong.of(3_600_000));
    }

    HiveRequest registration(String... servlets) {
        return registration(
                address(),
                Stream.of(servlets).map(name -> info(name, address())).toArray(ServletInfo[]::new));
    }

    FrameBuilder frame(HiveRequest request) {
        return Frame.builder().id(server.address()).message(request).sign(identity);
    }

    Status send(Frame frame) {
        try {
            return gateway.servlet(HiveRequest.SERVLET, Frame.class, HiveRequest.Reply.class)
                    .call(frame)
                    .status()
                    .in(Dialect.STANDARD);
        } catch (CallException e) {
            return e.status();
        }
    }

    Status send(HiveRequest request) {
        return send(frame(request).build());
    }

    FakeHive register(String... servlets) {
        assertThat(send(registration(servlets))).isEqualTo(Status.ACCEPTED);
        return this;
    }

    @Override
    public void close() {
        gateway.close();
        server.close();
    }
}
