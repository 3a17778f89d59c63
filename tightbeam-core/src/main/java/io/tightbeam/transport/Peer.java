package io.tightbeam.transport;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.transport.internal.call.PeerTrust;
import io.tightbeam.transport.internal.call.SocketPeer;
import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** The other end of a connection, which may be a gateway rather than the frame's sender. */
public interface Peer {
    /** Returns an anonymous peer for a transport of your own. {@code address} names it in logs and per-peer limits. */
    static Peer of(String address) {
        return of(address, List.of());
    }

    /** Returns a peer whose {@code chain} the transport has validated, and which has proved that it holds the key. */
    static Peer of(String address, List<X509Certificate> chain) {
        return new SocketPeer(PeerText.clean(address), List.copyOf(chain), PeerTrust.ANONYMOUS, null);
    }

    /** Returns the peer's address as text, such as {@code 10.0.0.5:41234}. */
    String address();

    /** Returns the peer's IP address, if the transport has such a thing. */
    Optional<InetAddress> ip();

    /** Returns the chain that the peer proved in its handshake, its own certificate first; empty if it is anonymous. */
    List<X509Certificate> certificateChain();

    /** Returns the peer's own certificate, unless it is anonymous. */
    default Optional<X509Certificate> certificate() {
        return certificateChain().stream().findFirst();
    }
}
