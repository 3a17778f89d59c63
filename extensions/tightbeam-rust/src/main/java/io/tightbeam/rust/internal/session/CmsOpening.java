package io.tightbeam.rust.internal.session;

import static io.tightbeam.rust.internal.cms.Primitives.KEY_LENGTH;
import static io.tightbeam.rust.internal.cms.Primitives.ascii;
import static io.tightbeam.rust.internal.cms.Primitives.der;
import static io.tightbeam.rust.internal.cms.Primitives.join;
import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.KemRecipient;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.rust.internal.cms.WrappedKey;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code cms} handshake, whose first message is encrypted to a certificate that the client holds beforehand. */
final class CmsOpening implements Opening {
    private static final String LABEL = "tb/handshake/opening/ukm/v1";
    private static final byte[] NOTHING = {};

    @Override
    public int tag() {
        return RustHandshake.SEALED;
    }

    @Override
    public Sent open(Party client) throws GeneralSecurityException {
        X509Certificate agreement =
                requireNonNull(client.settings().serverKeyAgreement()).get();
        KeyExchange exchange = client.exchange();
        byte[] base = client.fresh().bytes(KEY_LENGTH);
        KeyExchange.Offer offer = exchange.offer(client.fresh(), false);
        List<Attribute> offers = new ArrayList<>();
        offers.add(attribute(Ids.SECURITY_OFFER, exchange.securityOffer()));
        byte[] transport = client.transportOffer();
        if (transport != null) {
            offers.add(attribute(Ids.TRANSPORT_OFFER, transport));
        }
        byte[] secrets = der(
                Tags.SEQUENCE, out -> out.writeOctets(base).writeEncoded(writeShare(exchange, offer.share(), false)));
        AuthEnveloped sealed = AuthEnveloped.seal(
                new KemRecipient(agreement, LABEL), Ids.OPENING, offers, Slice.of(secrets), client.fresh());
        byte[] message = der(out -> sealed.write(out, true));

        return new Sent(message, reply -> {
            exchange.checkAccept(reply.unsigned(Ids.SECURITY_ACCEPT));
            byte[] accept = reply.unsigned(Ids.TRANSPORT_ACCEPT);
            byte[] share = reply.unsigned(serverShareType(exchange));
            if (share == null) {
                throw new HandshakeException(Failure.MALFORMED, "The server sent no key share");
            }
            byte[] transcript = transcript(message, exchange, accept, share, reply.chain());
            reply.verify(Oids.DATA, finished(transcript), List.of());
            checkPair(reply.chain().get(0), agreement, client.settings().clock().instant());
            byte[] secret = offer.secret(readShare(exchange, new DerReader(share), true));
            Schedule keys = new Schedule(transcript, join(secret, base), transcript);
            return new Agreed(reply, keys, MuxOffer.ofServer(accept, transport != null), false);
        });
    }

    @Override
    public Agreed answer(Party server, byte[] message) throws GeneralSecurityException {
        AuthEnveloped sealed = AuthEnveloped.read(new DerReader(message), message);
        WrappedKey wrapped =
                WrappedKey.find(sealed.recipient(), LABEL, server.settings().security());
        byte[] key = wrapped == null ? null : wrapped.unwrap(wrapped.request().get());
        if (key == null || !sealed.type().equals(Ids.OPENING)) {
            throw new HandshakeException(
                    Failure.DECRYPTION_FAILED,
                    "The client's first message is not for this server's key-agreement certificate");
        }
        DerReader in = new DerReader(sealed.open(key));
        KeyExchange exchange = server.exchange();
        exchange.checkOffer(sealed.attribute(Ids.SECURITY_OFFER));
        MuxLimits limits = MuxOffer.ofClient(sealed.attribute(Ids.TRANSPORT_OFFER));
        in.enter(Tags.SEQUENCE);
        byte[] base = AuthEnveloped.readOctets(in, KEY_LENGTH);
        KeyExchange.Answer answer = exchange.answer(readShare(exchange, in, false), server.fresh(), false);

        byte[] share = writeShare(exchange, answer.share(), true);
        byte[] accept = limits == null ? null : MuxOffer.encode(server.limits());
        Identity identity = server.settings().identity();
        byte[] transcript = transcript(message, exchange, accept, share, Certificates.withoutRoot(identity.chain()));
        Signed reply = Signed.by(identity, Oids.DATA, finished(transcript), List.of())
                .with(attribute(Ids.SECURITY_ACCEPT, exchange.securityAccept()))
                .with(attribute(serverShareType(exchange), share));
        return new Agreed(
                accept == null ? reply : reply.with(attribute(Ids.TRANSPORT_ACCEPT, accept)),
                new Schedule(transcript, join(answer.secret(), base), transcript),
                limits,
                false);
    }

    /** The key-agreement certificate is configured, so it is taken on trust; but it must be this server's. */
    private static void checkPair(X509Certificate signing, X509Certificate agreement, Instant now) {
        if (!signing.getSubjectX500Principal().equals(agreement.getSubjectX500Principal())) {
            throw new HandshakeException(
                    Failure.CERTIFICATE_VALIDATION_FAILED,
                    "The server is " + Certificates.describe(signing) + " but the key-agreement certificate is that of "
                            + Certificates.describe(agreement));
        }
        if (now.isBefore(agreement.getNotBefore().toInstant())
                || now.isAfter(agreement.getNotAfter().toInstant())) {
            throw new HandshakeException(
                    Failure.CERTIFICATE_VALIDATION_FAILED,
                    "The key-agreement certificate of " + Certificates.describe(agreement) + " is not valid at " + now);
        }
    }

    private static byte[] transcript(
            byte[] message, KeyExchange exchange, byte @Nullable [] accept, byte[] share, List<X509Certificate> chain) {
        return Primitives.hash(
                message,
                exchange.securityAccept(),
                accept == null ? NOTHING : accept,
                share,
                Signed.certificates(chain));
    }

    private static byte[] finished(byte[] transcript) {
        return join(ascii("tb/handshake/finished/server/v1"), transcript);
    }

    private static Attribute attribute(Oid type, byte[] value) {
        return new Attribute(type, List.of(value));
    }

    private static Oid serverShareType(KeyExchange exchange) {
        return exchange == KeyExchange.HYBRID ? Ids.SERVER_HYBRID_SHARE : Ids.SERVER_SHARE;
    }

    /** A share has the form of a public key, except the server's hybrid one, which is a ciphertext. */
    private static boolean isKey(KeyExchange exchange, boolean fromServer) {
        return exchange != KeyExchange.HYBRID || !fromServer;
    }

    private static byte[] writeShare(KeyExchange exchange, byte[] share, boolean fromServer) {
        return der(Tags.SEQUENCE, out -> {
            exchange.algorithm().write(out);
            if (isKey(exchange, fromServer)) {
                out.writeContent(Tags.BIT_STRING, join(new byte[1], share));
            } else {
                out.writeOctets(share);
            }
        });
    }

    /** Reads a share, which is the last value of {@code in}. */
    private static byte[] readShare(KeyExchange exchange, DerReader in, boolean fromServer) {
        int outer = in.enter(Tags.SEQUENCE);
        if (!Arrays.equals(in.readEncoded(), der(exchange.algorithm()::write))) {
            throw exchange.mismatch();
        }
        boolean key = isKey(exchange, fromServer);
        byte[] share = in.readContent(key ? Tags.BIT_STRING : Tags.OCTET_STRING);
        if (key && (share.length == 0 || share[0] != 0)) {
            throw in.error("A key share must be whole bytes");
        }
        in.exit(outer);
        in.expectEnd();
        return key ? Arrays.copyOfRange(share, 1, share.length) : share;
    }
}
