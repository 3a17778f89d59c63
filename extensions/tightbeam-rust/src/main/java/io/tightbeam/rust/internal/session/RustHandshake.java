package io.tightbeam.rust.internal.session;

import io.tightbeam.crypto.Identity;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Handshaker;
import io.tightbeam.transport.internal.wire.RecordLayer;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One end of one handshake. Nothing answers message 3 and there are no alerts, so a client learns that it was refused
 * only from the connection closing.
 */
final class RustHandshake implements Handshaker {
    static final int SEALED = Tags.explicit(7);
    private static final int SIGNED = Tags.explicit(3);

    @FunctionalInterface
    private interface Next {
        Step take(byte[] record) throws GeneralSecurityException;
    }

    private final Opening opening;
    private final Party party;
    private final HandshakeSettings settings;
    private final Address address;
    private final Object remote;
    private @Nullable Next next;

    RustHandshake(Opening opening, Party party, Address address, Object remote) {
        this.opening = opening;
        this.party = party;
        this.settings = party.settings();
        this.address = address;
        this.remote = remote;
        this.next = settings.isServer() ? this::onOpening : null;
    }

    @Override
    public boolean opens() {
        return !settings.isServer();
    }

    @Override
    public Step start() {
        try {
            Opening.Sent sent = opening.open(party);
            next = record -> onReply(sent.reader(), record);
            return Step.send(wrap(opening.tag(), sent.message()));
        } catch (GeneralSecurityException e) {
            throw new HandshakeException(Failure.INTERNAL, String.valueOf(e.getMessage()));
        }
    }

    @Override
    public Step receive(byte[] record) {
        Next due = next;
        next = null;
        if (due == null) {
            throw new HandshakeException(Failure.INVALID_STATE, "No handshake message is due");
        }
        try {
            return due.take(record);
        } catch (GeneralSecurityException e) {
            throw new HandshakeException(Failure.DECRYPTION_FAILED, "The peer's keys are not valid, or do not decrypt");
        }
    }

    private Step onOpening(byte[] record) throws GeneralSecurityException {
        Opening.Agreed agreed = opening.answer(party, unwrap(record, opening.tag(), 1));
        Signed reply = agreed.reply();
        byte[] mac = agreed.keys().serverConfirmation(reply.info().signature());
        next = closing -> onClosing(agreed, closing);
        return Step.send(wrap(SIGNED, reply.with(Schedule.confirmation(mac)).encode()));
    }

    private Step onReply(Opening.Reader reader, byte[] record) throws GeneralSecurityException {
        Signed reply = Signed.decode(unwrap(record, SIGNED, 2));
        Peer server = settings.checkPeer(reply.chain(), address, remote);
        Opening.Agreed agreed = reader.read(reply);
        Schedule.checkConfirmation(
                reply.info().unsignedAttributes(),
                agreed.keys().serverConfirmation(reply.info().signature()));
        if (reply.unsigned(Ids.RECEIPT) != null) {
            throw new HandshakeException(Failure.INVALID_STATE, "The server sent a receipt that was not asked for");
        }
        // A server refuses an unfit certificate even where it needs none, and ours may be there only to sign frames.
        Identity identity = settings.security()
                .identity()
                .filter(own -> CertificateRules.objection(own, false) == null)
                .orElse(null);
        if (identity == null && agreed.certificateRequired()) {
            throw new HandshakeException(
                    Failure.CERTIFICATE_REQUIRED,
                    "The server needs a client certificate; "
                            + settings.security()
                                    .identity()
                                    .map(own -> CertificateRules.objection(own, false))
                                    .orElse("give this client an identity"));
        }
        byte[] closing = wrap(SEALED, Closing.write(agreed.keys(), identity, party.fresh()));
        return new Step(closing, party.parameters(agreed, server));
    }

    private Step onClosing(Opening.Agreed agreed, byte[] record) throws GeneralSecurityException {
        List<X509Certificate> chain = Closing.read(agreed.keys(), unwrap(record, SEALED, 3));
        if (chain.isEmpty() && settings.clientAuth() == ClientAuth.NEED) {
            throw new HandshakeException(Failure.CERTIFICATE_REQUIRED, "The client is anonymous");
        }
        boolean anonymous = chain.isEmpty() || settings.clientAuth() == ClientAuth.NONE;
        Peer client = anonymous ? new SocketPeer(remote) : settings.checkPeer(chain, address, remote);
        return new Step(null, party.parameters(agreed, client));
    }

    private static byte[] wrap(int tag, byte[] message) {
        if (DerWriter.sizeOf(message.length) > MAX_MESSAGE) {
            throw new HandshakeException(Failure.INTERNAL, "This end's chain does not fit a 16 KiB handshake message");
        }
        return Primitives.der(RecordLayer.CLEARTEXT, out -> out.writeContent(tag, message));
    }

    static byte[] unwrap(byte[] record, int tag, int number) {
        DerReader in = new DerReader(record);
        if (in.nextIs(RecordLayer.CLEARTEXT)) {
            in.enter(RecordLayer.CLEARTEXT);
            if (in.nextIs(tag)) {
                int outer = in.enter(tag);
                byte[] message = in.readEncoded();
                in.exit(outer);
                in.expectEnd();
                return message;
            }
        }
        throw new HandshakeException(
                Failure.INVALID_STATE,
                "Expected message " + number + "; check that both ends use the same dialect and handshake");
    }
}
