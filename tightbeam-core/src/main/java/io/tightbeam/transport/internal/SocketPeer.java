package io.tightbeam.transport.internal;

import io.tightbeam.transport.Peer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;

/** A peer known by its socket address, or by the text of one. */
public record SocketPeer(Object location) implements Peer {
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
