package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.wire.CleartextRecords;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** TLS 1.3 from the JDK, with cleartext records inside it and the same trust store as every other handshake. */
final class TlsSecurer implements Securer {
    private static final Pattern HOST_NAME = Pattern.compile(
            "([A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?\\.)*[A-Za-z]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?");

    private final HandshakeSettings settings;
    private final Semaphore inProgress;
    private final TlsKeys keyManagers = new TlsKeys(
            "use a P-256, P-384 or Ed25519 key from a file, give TLS keys of its own, or choose handshake 'ecies'");

    TlsSecurer(HandshakeSettings settings, Semaphore inProgress) {
        this.settings = settings;
        this.inProgress = inProgress;
        // Finds unusable keys now, and loads TLS here rather than on an event loop.
        newEngine(new StoreTrust(settings, new Address(Address.TCP, "localhost", 0), ""));
    }

    @Override
    public void secure(Link link, Address address, MemoryBudget memory, Result result) {
        StoreTrust trust = new StoreTrust(settings, address, link.remote());
        SSLEngine engine;
        try {
            engine = newEngine(trust);
        } catch (RuntimeException e) {
            link.close();
            result.failed(new HandshakeException(Failure.INTERNAL, String.valueOf(e.getMessage())));
            throw e;
        }
        CompletableFuture<?> secured = link.startTls(engine, TlsSecurer::offLoop);
        HandshakeRun run = new HandshakeRun(link, settings, inProgress, memory, result);
        if (run.admit()) {
            secured.whenComplete((done, failure) -> {
                if (failure == null) {
                    run.start(
                            new Confirmation(parametersOf(trust.peer), !settings.isServer() && settings.multiplexed()));
                } else {
                    run.failBeneath(explain(Futures.unwrap(failure)), Futures.unwrap(failure) instanceof SSLException);
                }
            });
        }
    }

    private static void offLoop(Runnable task) {
        // The queue is far longer than the handshakes allowed in progress; were it full, the deadline would end this
        // one.
        HandshakeRun.WORK.offer(Priority.NORMAL, task);
    }

    private static HandshakeException explain(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof HandshakeException own) {
                return own;
            }
        }
        if (!(failure instanceof SSLException)) {
            return new HandshakeException(Failure.CLOSED, "The connection closed during the TLS handshake");
        }
        // Netty quotes bytes that are not TLS, and those may be someone's cleartext call.
        String text = String.valueOf(failure.getMessage()).replaceFirst("(?s): [0-9a-f]{8,}.*", "");
        return new HandshakeException(Confirmation.classify(text, Failure.MALFORMED), "TLS: " + PeerText.clean(text));
    }

    private ConnectionParameters parametersOf(Peer peer) {
        return new ConnectionParameters(
                new CleartextRecords(settings.limits().maxEncryptedEnvelope()),
                peer,
                MuxLimits.CLEARTEXT,
                MuxLimits.CLEARTEXT);
    }

    /** A context of its own for each connection means no resumption, so every peer's chain is judged afresh. */
    private SSLEngine newEngine(StoreTrust trust) {
        try {
            SSLContext context = SSLContext.getInstance("TLSv1.3");
            context.init(keys(), new TrustManager[] {trust}, Entropy.RANDOM);
            SSLEngine engine = context.createSSLEngine();
            engine.setUseClientMode(!settings.isServer());
            SSLParameters parameters = engine.getSSLParameters();
            parameters.setProtocols(new String[] {"TLSv1.3"});
            parameters.setCipherSuites(cipherSuites());
            String name = settings.serverName() != null ? settings.serverName() : trust.address.host();
            if (settings.clientAuth() == ClientAuth.NEED) {
                parameters.setNeedClientAuth(true);
            } else if (settings.clientAuth() == ClientAuth.WANT) {
                parameters.setWantClientAuth(true);
            } else if (!settings.isServer() && HOST_NAME.matcher(name).matches()) {
                parameters.setServerNames(List.of(new SNIHostName(name)));
            }
            engine.setSSLParameters(parameters);
            return engine;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks TLS 1.3", e);
        }
    }

    private String[] cipherSuites() {
        return settings.security().acceptedProfiles().stream()
                .map(profile -> switch (profile.aead()) {
                    case AES_128_GCM -> "TLS_AES_128_GCM_SHA256";
                    case AES_256_GCM -> "TLS_AES_256_GCM_SHA384";
                    case CHACHA20_POLY1305 -> "TLS_CHACHA20_POLY1305_SHA256";
                })
                .distinct()
                .toArray(String[]::new);
    }

    private KeyManager[] keys() {
        Security security = settings.security();
        // A client's identity may be there only to sign frames, with a key that TLS has no use for.
        return security.tlsKeys()
                .or(() -> security.identity()
                        .filter(identity -> settings.isServer() || TlsKeys.KINDS.contains(identity.algorithm()))
                        .map(keyManagers::of))
                .orElse(new KeyManager[0]);
    }

    /** Judges one connection's peer, and keeps the answer. */
    private static final class StoreTrust implements X509TrustManager {
        final Address address;
        volatile Peer peer;

        private final HandshakeSettings settings;
        private final Object remote;

        StoreTrust(HandshakeSettings settings, Address address, Object remote) {
            this.settings = settings;
            this.address = address;
            this.remote = remote;
            this.peer = new SocketPeer(remote);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            checkServerTrusted(chain, authType);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            try {
                peer = settings.checkPeer(List.of(chain), address, remote);
            } catch (HandshakeException e) {
                throw new CertificateException(e);
            }
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
