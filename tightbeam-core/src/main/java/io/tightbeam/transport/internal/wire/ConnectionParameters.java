package io.tightbeam.transport.internal.wire;

import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.SocketPeer;

/** A connection's peer, record protection and limits, as its handshake settled them. */
public record ConnectionParameters(
        RecordLayer records, Peer peer, MuxLimits ownLimits, MuxLimits peerLimits, Multiplexing multiplexing) {
    /** Whether the handshake has settled that calls share the connection. */
    public enum Multiplexing {
        /** The client chooses, and the server can tell from its first envelope. */
        OPEN,
        ON,
        OFF
    }

    public ConnectionParameters(RecordLayer records, Peer peer, MuxLimits ownLimits, MuxLimits peerLimits) {
        this(records, peer, ownLimits, peerLimits, Multiplexing.OPEN);
    }

    public static ConnectionParameters cleartext(Link link, Limits limits) {
        return new ConnectionParameters(
                new CleartextRecords(limits.maxCleartextEnvelope()),
                new SocketPeer(link.remote()),
                MuxLimits.CLEARTEXT,
                MuxLimits.CLEARTEXT);
    }
}
