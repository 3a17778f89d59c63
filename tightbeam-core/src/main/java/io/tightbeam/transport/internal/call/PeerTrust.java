package io.tightbeam.transport.internal.call;

import io.tightbeam.transport.Peer;

/** Which trust store vouched for a peer in its handshake. */
public enum PeerTrust {
    /** The peer presented no certificate. */
    ANONYMOUS,
    /** Only the server's trust store for callers did. */
    CALLER,
    /** Only the colony's trust store did. */
    MEMBER,
    /** Both trust stores did. */
    CALLER_AND_MEMBER;

    public static PeerTrust of(Peer peer) {
        return peer instanceof SocketPeer socket ? socket.trust() : ANONYMOUS;
    }

    public boolean isMember() {
        return this == MEMBER || this == CALLER_AND_MEMBER;
    }
}
