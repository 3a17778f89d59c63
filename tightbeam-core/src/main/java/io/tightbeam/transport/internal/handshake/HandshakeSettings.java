package io.tightbeam.transport.internal.handshake;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Address;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one end brings to its handshakes.
 *
 * @param clientAuth what a server demands; null on a client
 * @param serverName the name a client expects in place of the host dialled, or empty text to check none
 */
public record HandshakeSettings(
        Security security,
        Limits limits,
        @Nullable ClientAuth clientAuth,
        @Nullable String serverName,
        boolean multiplexed,
        Clock clock,
        ObservationRegistry observations) {

    public boolean isServer() {
        return clientAuth != null;
    }

    public Identity identity() {
        return security.identity().orElseThrow();
    }

    /** Throws unless the peer's chain is trusted for its role and, if it is a server's, bears the name dialled. */
    public void checkPeer(List<X509Certificate> chain, Address address) {
        try {
            TrustStore.Purpose role = isServer() ? TrustStore.Purpose.CLIENT : TrustStore.Purpose.SERVER;
            security.trustStore().orElseThrow().validate(chain, role, clock.instant());
            String name = serverName != null ? serverName : address.isTcp() ? address.host() : "";
            if (!isServer() && !name.isEmpty()) {
                TrustStore.checkName(chain.get(0), name);
            }
        } catch (TrustException e) {
            throw new HandshakeException(
                    HandshakeException.Failure.CERTIFICATE_VALIDATION_FAILED, String.valueOf(e.getMessage()));
        }
    }
}
