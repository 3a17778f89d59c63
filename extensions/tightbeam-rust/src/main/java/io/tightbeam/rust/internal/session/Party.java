package io.tightbeam.rust.internal.session;

import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/**
 * What one end brings to each of its handshakes.
 *
 * @param limits what it will receive if the connection is multiplexed
 */
record Party(HandshakeSettings settings, KeyExchange exchange, MuxLimits limits, Fresh fresh) {
    /** Returns a client's TransportOffer, if it makes one. */
    byte @Nullable [] transportOffer() {
        return settings.multiplexed() ? MuxOffer.encode(limits) : null;
    }

    ConnectionParameters parameters(Opening.Agreed agreed, Peer peer) throws GeneralSecurityException {
        boolean server = settings.isServer();
        Records records = new Records(
                agreed.keys().records(server),
                agreed.keys().records(!server),
                settings.limits().maxEncryptedEnvelope(),
                Records.MAX_RECORDS,
                fresh);
        MuxLimits theirs = agreed.peerLimits();
        return theirs == null
                ? new ConnectionParameters(records, peer, limits, limits, ConnectionParameters.Multiplexing.OFF)
                : new ConnectionParameters(records, peer, limits, theirs, ConnectionParameters.Multiplexing.ON);
    }
}
