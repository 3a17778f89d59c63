package io.tightbeam.cluster;

import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.hive.GatewayLink;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.Calls;
import io.tightbeam.transport.Client;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.CRC32;
import reactor.core.publisher.Flux;

/** The three processes of {@link LargeStreamIT}. Each prints one line that starts with "=", and ends with its input. */
public final class LargeStreamNode {
    private static final int CHUNK = 64 * 1024;
    private static final int CHUNKS = 16 * 1024;

    private LargeStreamNode() {}

    public static void main(String[] args) throws Exception {
        Path keys = Path.of(args[1]);
        TrustStore trust = DevCa.open(keys).trustStore();
        Security security = Security.builder()
                .identity(DevCa.open(keys).issue(args[0], "127.0.0.1"))
                .trustStore(trust)
                .build();
        ServerBuilder server = Server.builder("127.0.0.1:0").security(security);
        switch (args[0]) {
            case "gateway" ->
                System.out.println("="
                        + Cluster.builder(server)
                                .trustStore(trust)
                                .start()
                                .server()
                                .address());
            case "hive" -> {
                Hive hive = Hive.builder(server.servlet(slowConsumer()).servlet(Servlet.echo()))
                        .cluster(args[2])
                        .trustStore(trust)
                        .start();
                Calls.until(() -> hive.gateways().stream().anyMatch(GatewayLink::isRegistered));
                System.out.println("=registered");
            }
            default ->
                System.out.println("="
                        + send(Client.builder(args[2])
                                .security(security)
                                .maxConnections(1)
                                .build()));
        }
        System.in.read();
        System.exit(0);
    }

    /** Rests a millisecond for every 128 KiB, and replies with the length and checksum. */
    private static Servlet slowConsumer() {
        return Servlet.builder("sink", ByteBuffer.class, String.class).handleStream((chunks, exchange) -> {
            CRC32 crc = new CRC32();
            return flux(chunks)
                    .reduce(0L, (before, chunk) -> {
                        long after = before + chunk.remaining();
                        crc.update(chunk);
                        if (after >> 17 != before >> 17) {
                            LockSupport.parkNanos(1_000_000);
                        }
                        return after;
                    })
                    .map(length -> length + " " + crc.getValue())
                    .toFuture();
        });
    }

    /** Returns the bytes received, their checksum, that of the bytes sent, and the most bytes sent between two other calls. */
    private static String send(Client client) throws Exception {
        CRC32 crc = new CRC32();
        SplittableRandom random = new SplittableRandom(1);
        AtomicLong sent = new AtomicLong();
        Flux<ByteBuffer> body = Flux.range(0, CHUNKS).map(i -> {
            byte[] chunk = new byte[CHUNK];
            random.nextBytes(chunk);
            crc.update(chunk);
            sent.addAndGet(CHUNK);
            return ByteBuffer.wrap(chunk);
        });
        var echo = client.servlet("echo", String.class, String.class);
        var reply = client.servlet("sink", ByteBuffer.class, String.class).withDeadline(Duration.ofMinutes(8)).stream(
                flow(body));
        long longestGap = 0;
        for (long before = 0; !reply.isDone(); ) {
            if (!echo.call("at " + before).equals("at " + before)) {
                throw new AssertionError("A wrong echo");
            }
            long now = sent.get();
            longestGap = Math.max(longestGap, now - before);
            before = now;
            LockSupport.parkNanos(10_000_000);
        }
        return reply.get() + " " + crc.getValue() + " " + longestGap;
    }
}
