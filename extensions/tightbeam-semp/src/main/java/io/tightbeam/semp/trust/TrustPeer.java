package io.tightbeam.semp.trust;

import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.SocketPeer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** The other end of a TRUST connection, as functions and servlets see it. */
record TrustPeer(InetSocketAddress socket, List<X509Certificate> certificateChain) implements Peer {
    @Override
    public String address() {
        return new SocketPeer(socket).address();
    }

    @Override
    public Optional<InetAddress> ip() {
        return Optional.of(socket.getAddress());
    }

    @Override
    public String toString() {
        return address();
    }
}
