package io.tightbeam.transport.internal.call;

import io.tightbeam.transport.Peer;

/** Which trust store vouched for a peer in its handshake. */
public enum PeerTrust {
    /** None did, and the peer is let in without a name. */
    ANONYMOUS,
    /** The server's own. */
    CALLER,
    /** Only the colony's. */
    MEMBER,
    /** Both. */
    CALLER_AND_MEMBER;

    public static PeerTrust of(Peer peer) {
        return peer instanceof SocketPeer socket ? socket.trust() : ANONYMOUS;
    }

    public boolean isMember() {
        return this == MEMBER || this == CALLER_AND_MEMBER;
    }
}
