package io.tightbeam.rust.internal;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.rust.internal.session.RustHandshakes;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.PeerLimits;
import io.tightbeam.transport.internal.wire.Targets;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Connections as tightbeam-rs has them. It refuses any field that it does not know, so none of our extras is sent. */
public final class RustDialect implements Dialect {
    private static final int MAX_HOPS = 255;

    /** The peer hangs up after 30 silent seconds, and on the 1,025th cancel of a running call. */
    private static final PeerLimits PEER_LIMITS = new PeerLimits(false, 16 << 20, 1024, Duration.ofSeconds(20));

    /** The instance that frames are given too, since core compares the two. */
    private final FrameDialect frames = FrameDialect.named(RustFrames.NAME);

    @Override
    public String name() {
        return RustFrames.NAME;
    }

    @Override
    public FrameDialect frames() {
        return frames;
    }

    @Override
    public List<String> handshakes() {
        return RustHandshakes.NAMES;
    }

    @Override
    public Securers.Protocol handshake(String name, HandshakeSettings settings) {
        return RustHandshakes.create(name, settings);
    }

    @Override
    public DevCa issuing(DevCa ca) {
        if (CmsSignature.keyOf(ca.certificate()).algorithm() != KeyAlgorithm.SECP256K1
                || ca.profile().signature() != KeyAlgorithm.SECP256K1) {
            throw new CredentialException(
                    "Dialect '" + name() + "' needs keys of secp256k1, for the CA too",
                    "use profile 'default' and a CA made with it");
        }
        return ca.withDigest(Primitives.DIGEST).withAgreementKeys();
    }

    @Override
    public void writeHeader(CallHeader header, boolean stream, DerWriter out) {
        if (stream && !header.servlet().isEmpty()) {
            Targets.write(header.servlet(), out);
        }
    }

    @Override
    public CallHeader readHeader(DerReader in) {
        String target = in.nextIs(Tags.UTF8_STRING) ? Targets.read(in) : "";
        if (in.hasNext()) {
            in.readLong(0, MAX_HOPS);
        }
        return target.isEmpty() ? CallHeader.NONE : new CallHeader(target, 0, Map.of());
    }

    @Override
    public PeerLimits peerLimits() {
        return PEER_LIMITS;
    }

    @Override
    public CallChannel throughGateway(CallChannel direct, Clock clock) {
        return new GatewayChannel(direct, frames, clock);
    }

    @Override
    public int statusCode(Outcome outcome) {
        return RustStatuses.code(outcome);
    }

    @Override
    public void writeOutcome(Outcome outcome, DerWriter out) {}

    @Override
    public Outcome readOutcome(int statusCode, DerReader in) {
        return RustStatuses.outcome(statusCode);
    }
}
