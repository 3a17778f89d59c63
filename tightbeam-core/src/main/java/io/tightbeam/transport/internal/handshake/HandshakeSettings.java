package io.tightbeam.transport.internal.handshake;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Party;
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
import java.util.ArrayList;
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
        @Nullable Predicate<Party> pinned,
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
            return isServer()
                    ? checkClient(chain, remote)
                    : new SocketPeer(remote, chain, PeerTrust.CALLER, checkServer(chain, address));
        } catch (TrustException e) {
            throw untrusted(String.valueOf(e.getMessage()));
        }
    }

    private Party checkServer(List<X509Certificate> chain, Address address) {
        Party server = security.trustStore().orElseThrow().identify(chain, TrustStore.Purpose.SERVER, clock.instant());
        String name = serverName != null ? serverName : address.isTcp() ? address.host() : "";
        if (!name.isEmpty()) {
            HostNames.check(chain.get(0), name);
        }
        if (pinned != null && !pinned.test(server)) {
            throw untrusted("The server is " + Certificates.describe(chain.get(0))
                    + ", which is not the party that registered it");
        }
        return server;
    }

    private Peer checkClient(List<X509Certificate> chain, Object remote) {
        TrustStore callers = security.trustStore().orElse(null);
        List<TrustException> objections = new ArrayList<>();
        Party caller = callers == null ? null : identify(callers, chain, objections);
        Party member = members == null ? null : identify(members.get(), chain, objections);
        if (member != null) {
            return new SocketPeer(
                    remote, chain, caller != null ? PeerTrust.CALLER_AND_MEMBER : PeerTrust.MEMBER, member);
        }
        if (caller != null) {
            return new SocketPeer(remote, chain, PeerTrust.CALLER, caller);
        }
        // A server that asks only in order to know its colony has no view of anyone else's certificate.
        if (callers == null && clientAuth == ClientAuth.WANT) {
            return new SocketPeer(remote);
        }
        throw objections.get(0);
    }

    private @Nullable Party identify(TrustStore store, List<X509Certificate> chain, List<TrustException> objections) {
        try {
            return store.identify(chain, TrustStore.Purpose.CLIENT, clock.instant());
        } catch (TrustException e) {
            objections.add(e);
            return null;
        }
    }

    private static HandshakeException untrusted(String why) {
        return new HandshakeException(HandshakeException.Failure.CERTIFICATE_VALIDATION_FAILED, why);
    }
}
