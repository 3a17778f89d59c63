package io.tightbeam.semp.internal.net;

import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslClosedEngineException;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Entropy;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** One connection's TLS 1.3, in which both ends show a certificate and agree on an application protocol. */
public final class Tls implements X509TrustManager {
    final SSLEngine engine;

    private final List<String> protocols;
    private final Consumer<List<X509Certificate>> judge;
    private volatile List<X509Certificate> chain = List.of();
    private volatile @Nullable Refusal refusal;

    /**
     * A context of its own for each connection means no resumption and no early data: every chain is judged afresh.
     *
     * @param judge throws {@link TrustException} to refuse the peer's chain
     */
    public Tls(boolean server, KeyManager[] keys, List<String> protocols, Consumer<List<X509Certificate>> judge) {
        this.protocols = protocols;
        this.judge = judge;
        try {
            SSLContext context = SSLContext.getInstance("TLSv1.3");
            context.init(keys, new TrustManager[] {this}, Entropy.RANDOM);
            // The JDK issues no ticket that would outlive a week. One sent to a peer that has cast and closed would
            // reset the
            // connection, and lose the cast.
            context.getServerSessionContext().setSessionTimeout(Integer.MAX_VALUE);
            engine = context.createSSLEngine();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks TLS 1.3", e);
        }
        engine.setUseClientMode(!server);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setProtocols(new String[] {"TLSv1.3"});
        parameters.setNeedClientAuth(server);
        parameters.setApplicationProtocols(protocols.toArray(String[]::new));
        engine.setSSLParameters(parameters);
        if (server) {
            engine.setHandshakeApplicationProtocolSelector((own, offered) -> choose(offered));
        }
    }

    /** Allows only these cipher suites. */
    public Tls withSuites(String... suites) {
        engine.setEnabledCipherSuites(suites);
        return this;
    }

    /** Returns the peer's chain, its own certificate first, once the handshake is over. */
    public List<X509Certificate> chain() {
        return chain;
    }

    public String protocol() {
        return engine.getApplicationProtocol();
    }

    private @Nullable String choose(List<String> offered) {
        Optional<String> chosen = protocols.stream().filter(offered::contains).findFirst();
        if (chosen.isEmpty()) {
            refusal = mismatch();
        }
        return chosen.orElse(null);
    }

    /** A peer that says nothing of ALPN completes its handshake, and so is refused only afterwards. */
    Tls established() {
        if (!protocols.contains(protocol())) {
            throw mismatch();
        }
        return this;
    }

    private Refusal mismatch() {
        return Fault.ALPN_MISMATCH.because("the peer does not speak " + protocols.get(0));
    }

    /** Returns what a failure of the channel means. */
    Refusal explain(Throwable failure) {
        Refusal own = refusal;
        Throwable cause =
                failure instanceof DecoderException && failure.getCause() != null ? failure.getCause() : failure;
        if (own != null) {
            return own;
        }
        if (cause instanceof SslHandshakeTimeoutException) {
            return Fault.TLS_TIMEOUT.because("the handshake took too long");
        }
        if (!(cause instanceof SSLException) || cause instanceof SslClosedEngineException) {
            return Fault.CLOSED.because("the connection was lost");
        }
        // Netty quotes bytes that are not TLS, and those may be someone's cleartext call.
        String text = cause instanceof NotSslRecordException
                ? "the peer does not speak TLS"
                : String.valueOf(cause.getMessage());
        return text.contains("no_application_protocol") ? mismatch() : Fault.TLS_VERIFY_FAILED.because(text);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] presented, String authType) throws CertificateException {
        checkServerTrusted(presented, authType);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] presented, String authType) throws CertificateException {
        try {
            judge.accept(List.of(presented));
            chain = List.of(presented);
        } catch (TrustException e) {
            refusal = Fault.TLS_VERIFY_FAILED.because(String.valueOf(e.getMessage()));
            throw new CertificateException(e);
        }
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
