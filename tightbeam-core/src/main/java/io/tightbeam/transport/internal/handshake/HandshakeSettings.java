package io.tightbeam.transport.internal.handshake;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.HostNames;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.PeerTrust;
import io.tightbeam.transport.internal.call.SocketPeer;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one end brings to its handshakes.
 *
 * @param clientAuth what a server demands; null on a client
 * @param serverName the name a client expects in place of the host dialled, or empty text to check none
 * @param members who else may connect to a server, as the gateways or hives of its colony
 * @param pinned which of the trusted servers a client accepts
 * @param serverKeyAgreement what a client encrypts its first message to, in a handshake that does so
 */
public record HandshakeSettings(
        Security security,
        Limits limits,
        @Nullable ClientAuth clientAuth,
        @Nullable String serverName,
        boolean multiplexed,
        Clock clock,
        ObservationRegistry observations,
        TraceCollector trace,
        @Nullable Supplier<TrustStore> members,
        @Nullable Predicate<X509Certificate> pinned,
        @Nullable Supplier<X509Certificate> serverKeyAgreement) {

    public HandshakeSettings(
            Security security,
            Limits limits,
            @Nullable ClientAuth clientAuth,
            @Nullable String serverName,
            boolean multiplexed,
            Clock clock,
            ObservationRegistry observations) {
        this(
                security,
                limits,
                clientAuth,
                serverName,
                multiplexed,
                clock,
                observations,
                TraceCollector.off(),
                null,
                null,
                null);
    }

    public boolean isServer() {
        return clientAuth != null;
    }

    public Identity identity() {
        return security.identity().orElseThrow();
    }

    /**
     * Returns the peer that {@code chain} proves, or throws unless it is trusted for its role and, if it is a server's,
     * bears the name dialled.
     */
    public Peer checkPeer(List<X509Certificate> chain, Address address, Object remote) {
        try {
            PeerTrust trust = isServer() ? checkClient(chain) : checkServer(chain, address);
            return new SocketPeer(remote, trust == PeerTrust.ANONYMOUS ? List.of() : chain, trust);
        } catch (TrustException e) {
            throw untrusted(String.valueOf(e.getMessage()));
        }
    }

    private PeerTrust checkServer(List<X509Certificate> chain, Address address) {
        security.trustStore().orElseThrow().validate(chain, TrustStore.Purpose.SERVER, clock.instant());
        String name = serverName != null ? serverName : address.isTcp() ? address.host() : "";
        if (!name.isEmpty()) {
            HostNames.check(chain.get(0), name);
        }
        if (pinned != null && !pinned.test(chain.get(0))) {
            throw untrusted("The server is " + Certificates.describe(chain.get(0))
                    + ", which is not the party that registered it");
        }
        return PeerTrust.CALLER;
    }

    private PeerTrust checkClient(List<X509Certificate> chain) {
        TrustStore callers = security.trustStore().orElse(null);
        TrustException notCaller = callers == null ? null : objection(callers, chain);
        TrustException notMember = members == null ? null : objection(members.get(), chain);
        boolean member = members != null && notMember == null;
        if (callers != null && notCaller == null) {
            return member ? PeerTrust.CALLER_AND_MEMBER : PeerTrust.CALLER;
        }
        if (member) {
            return PeerTrust.MEMBER;
        }
        // A server that asks only in order to know its colony has no view of anyone else's certificate.
        if (callers == null && clientAuth == ClientAuth.WANT) {
            return PeerTrust.ANONYMOUS;
        }
        throw requireNonNull(notCaller != null ? notCaller : notMember);
    }

    private @Nullable TrustException objection(TrustStore store, List<X509Certificate> chain) {
        try {
            store.validate(chain, TrustStore.Purpose.CLIENT, clock.instant());
            return null;
        } catch (TrustException e) {
            return e;
        }
    }

    private static HandshakeException untrusted(String why) {
        return new HandshakeException(HandshakeException.Failure.CERTIFICATE_VALIDATION_FAILED, why);
    }
}
