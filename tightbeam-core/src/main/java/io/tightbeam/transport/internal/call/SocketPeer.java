package io.tightbeam.transport.internal.call;

import io.tightbeam.crypto.Party;
import io.tightbeam.transport.Peer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A peer known by its socket address, or by the text of one, and by the chain that its handshake proved. */
public record SocketPeer(
        Object location,
        List<X509Certificate> certificateChain,
        PeerTrust trust,
        @Nullable Party party) implements Peer {
    public SocketPeer(Object location) {
        this(location, List.of(), PeerTrust.ANONYMOUS, null);
    }

    /** Returns who {@code peer} proved to be in its handshake, if it had one and did. */
    public static Optional<Party> partyOf(Peer peer) {
        return peer instanceof SocketPeer socket ? Optional.ofNullable(socket.party) : Optional.empty();
    }

    @Override
    public String address() {
        return ip().map(ip -> new Address(Address.TCP, ip.getHostAddress(), ((InetSocketAddress) location).getPort()))
                .map(Address::toString)
                .orElseGet(location::toString);
    }

    @Override
    public Optional<InetAddress> ip() {
        return location instanceof InetSocketAddress socket
                ? Optional.ofNullable(socket.getAddress())
                : Optional.empty();
    }

    @Override
    public String toString() {
        return address();
    }
}
