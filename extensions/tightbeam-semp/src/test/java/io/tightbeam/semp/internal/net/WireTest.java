package io.tightbeam.semp.internal.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.Identity;
import io.tightbeam.semp.Fixture;
import io.tightbeam.semp.RawPeer;
import io.tightbeam.semp.tempus.TempusIdentity;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WireTest extends Fixture {
    private static final Identity NODE = TempusIdentity.generate();
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final int MEBIBYTES = 64;

    @Test
    void nothingIsReadWhileThePeersCertificateIsBeingJudged() throws Exception {
        CompletableFuture<Boolean> judged = new CompletableFuture<>();
        CompletableFuture<Fields> first = new CompletableFuture<>();
        Sockets sockets = new Sockets(1 << 20, ChannelSettings.Resolver.SYSTEM);
        closing(() -> sockets.close(Duration.ZERO));
        closing(() -> judged.complete(true));
        Tls slow = new Tls(true, new TlsKeys("").of(NODE), List.of("p"), chain -> judged.join());
        Address address = sockets.listen(
                Addresses.parse("127.0.0.1:0"),
                2,
                new Tally(WireTest.class, Set.of()),
                wire -> wire.secure(() -> slow, PATIENCE)
                        .thenCompose(tls -> wire.read(100, PATIENCE))
                        .thenApply(first::complete));
        RawPeer peer = closing(RawPeer.dial(address.port(), NODE, "p")).send(Fields.message("first"));
        AtomicInteger sent = new AtomicInteger();
        new Thread(new FutureTask<>(() -> {
                    while (sent.get() < MEBIBYTES) {
                        peer.sendBytes(new byte[1 << 20]);
                        sent.incrementAndGet();
                    }
                    return true;
                }))
                .start();

        AtomicInteger seen = new AtomicInteger(-1);
        await().pollInterval(Duration.ofMillis(500))
                .atMost(PATIENCE)
                .until(() -> seen.getAndSet(sent.get()) == seen.get());
        judged.complete(true);

        assertThat(seen).hasValueLessThan(MEBIBYTES / 2);
        assertThat(first).succeedsWithin(PATIENCE).isEqualTo(Fields.message("first"));
    }
}
