package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import java.net.Socket;
import java.security.KeyStore;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;

class TlsFloodTest extends ServerFixture {
    private static final int MEBIBYTES = 64;

    @Test
    void nothingIsReadWhileAStrangersCertificateIsBeingJudged() throws Exception {
        Pki pki = Pki.of(Profile.STANDARD);
        AtomicBoolean slow = new AtomicBoolean();
        CompletableFuture<Boolean> judged = new CompletableFuture<>();
        Supplier<TrustStore> store = () -> {
            if (slow.get() && Thread.currentThread().getName().startsWith("tightbeam-handshake")) {
                judged.join();
            }
            return TrustStore.of();
        };
        Server server = start(server().security(pki.as(pki.bank()).withTrustStore(store))
                .limits(Limits.defaults().withHandshakeTimeout(Duration.ofMinutes(1)))
                .handshake("tls")
                .servlet(Servlet.echo()));
        closing(() -> judged.complete(true));
        slow.set(true);
        KeyStore anchors = KeyStore.getInstance("JKS");
        anchors.load(null, null);
        anchors.setCertificateEntry("bank", pki.bank().certificate());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(anchors);
        SSLContext context = SSLContext.getInstance("TLSv1.3");
        context.init(new TlsKeys("").of(pki.ada()), trust.getTrustManagers(), null);
        Socket plain = closing(new Socket("127.0.0.1", server.port()));
        ((SSLSocket) context.getSocketFactory().createSocket(plain, "127.0.0.1", server.port(), false))
                .startHandshake();
        until(() -> judged.getNumberOfDependents() > 0);

        AtomicInteger sent = new AtomicInteger();
        FutureTask<Boolean> flood = new FutureTask<>(() -> {
            while (sent.get() < MEBIBYTES) {
                plain.getOutputStream().write(new byte[1 << 20]);
                sent.incrementAndGet();
            }
            return true;
        });
        new Thread(flood).start();
        AtomicInteger seen = new AtomicInteger(-1);
        await().pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofMinutes(1))
                .until(() -> seen.getAndSet(sent.get()) == seen.get());

        assertThat(flood).as("the sender waits").isNotDone();
        assertThat(seen).hasValueLessThan(MEBIBYTES / 2);
        judged.complete(true);
        until(() -> server.connections() == 0);
    }
}
