package io.tightbeam.semp.trust;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.trust.HostNames;
import io.tightbeam.semp.internal.net.Tls;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import javax.net.ssl.KeyManager;

/** Makes the TLS of TRUST from an end's keys and trust store, as they stand at each connection. */
final class TrustTls {
    private final TlsKeys keys = new TlsKeys("use a P-256, P-384 or Ed25519 key from a file, or TLS keys of its own");
    private final Security security;
    private final Clock clock;

    /** Throws {@link CredentialException} unless there are keys that TLS can use, and a trust store. */
    TrustTls(Security security, Clock clock) {
        this.security = security;
        this.clock = clock;
        if (security.trustStore().isEmpty()) {
            throw new CredentialException(
                    "TRUST checks every peer's certificate, but has no trust store", "give it one that holds their CA");
        }
        server();
    }

    Tls server() {
        return new Tls(true, ownKeys(), List.of(Request.ALPN), chain -> validate(chain, TrustStore.Purpose.CLIENT));
    }

    Tls client(String serverName) {
        return new Tls(false, ownKeys(), List.of(Request.ALPN), chain -> {
            validate(chain, TrustStore.Purpose.SERVER);
            HostNames.check(chain.get(0), serverName);
        });
    }

    private void validate(List<X509Certificate> chain, TrustStore.Purpose purpose) {
        security.trustStore().orElseThrow().validate(chain, purpose, clock.instant());
    }

    private KeyManager[] ownKeys() {
        return security.tlsKeys()
                .or(() -> security.identity().map(keys::of))
                .orElseThrow(() -> new CredentialException(
                        "TRUST needs a certificate at both ends, but this one has no identity", "give it one"));
    }
}
