package io.tightbeam.transport.internal.netty;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.SslHandler;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import java.security.KeyStore;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsBrakeTest {
    private final EmbeddedChannel server = new EmbeddedChannel();
    private final EmbeddedChannel client = new EmbeddedChannel();

    @AfterEach
    void release() {
        server.finishAndReleaseAll();
        client.finishAndReleaseAll();
    }

    private static SSLEngine engine(boolean asClient) throws Exception {
        Identity bank = Pki.of(Profile.STANDARD).bank();
        KeyStore anchors = KeyStore.getInstance("JKS");
        anchors.load(null, null);
        anchors.setCertificateEntry("bank", bank.certificate());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(anchors);
        SSLContext context = SSLContext.getInstance("TLSv1.3");
        context.init(new TlsKeys("").of(bank), trust.getTrustManagers(), null);
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(asClient);
        return engine;
    }

    private static void carry(EmbeddedChannel from, EmbeddedChannel to) {
        from.runPendingTasks();
        for (Object bytes; to.isOpen() && (bytes = from.readOutbound()) != null; ) {
            to.writeInbound(bytes);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keyUpdatesAreAnsweredUnlessTheAnswersPileUp(boolean peerReads) throws Exception {
        TlsBrake brake = new TlsBrake(server, Runnable::run);
        SslHandler peer = new SslHandler(engine(true));
        server.pipeline().addLast(brake, new SslHandler(engine(false), brake));
        client.pipeline().addLast(peer);
        for (int flight = 0; flight < 10; flight++) {
            carry(client, server);
            carry(server, client);
        }
        assertThat(peer.handshakeFuture().isSuccess()).isTrue();
        server.unsafe().outboundBuffer().setUserDefinedWritability(1, peerReads);

        for (int update = 0; update < 400 && server.isOpen(); update++) {
            // In TLS 1.3 this asks the other end for a new key, which it must announce.
            peer.engine().beginHandshake();
            client.writeAndFlush(Unpooled.EMPTY_BUFFER);
            carry(client, server);
            carry(server, client);
        }

        assertThat(server.isOpen()).isEqualTo(peerReads);
    }
}
