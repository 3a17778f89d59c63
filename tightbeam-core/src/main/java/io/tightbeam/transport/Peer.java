package io.tightbeam.transport;

import java.net.InetAddress;
import java.util.Optional;

/** The other end of a connection, which may be a gateway rather than the frame's sender. */
public interface Peer {
    /** Returns the peer's address as text, such as {@code 10.0.0.5:41234}. */
    String address();

    /** Returns the peer's IP address, if the transport has such a thing. */
    Optional<InetAddress> ip();
}
