package io.tightbeam.rust.internal.session;

import static io.tightbeam.rust.internal.cms.Primitives.KEY_LENGTH;
import static io.tightbeam.rust.internal.cms.Primitives.der;
import static io.tightbeam.rust.internal.cms.Primitives.join;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code hpke} handshake, which despite its name is two hellos with a signed ephemeral key exchange. */
final class HpkeOpening implements Opening {
    private static final int ZERO = Tags.explicit(0);

    @Override
    public int tag() {
        return Tags.explicit(8);
    }

    @Override
    public Sent open(Party client) {
        byte[] random = client.fresh().bytes(KEY_LENGTH);
        KeyExchange.Offer offer = client.exchange().offer(client.fresh(), true);
        byte[] message = wrap(der(Tags.SEQUENCE, out -> {
            out.writeOctets(random).writeOctets(offer.share());
            writeTransport(client.transportOffer(), out);
        }));
        return new Sent(message, reply -> {
            byte[] transcript = Primitives.hash(message, reply.content(), Signed.certificates(reply.chain()));
            reply.verify(Ids.SERVER_HANDSHAKE, reply.content(), List.of(Closing.transcriptHash(transcript)));
            DerReader in = new DerReader(reply.content());
            in.enter(Tags.SEQUENCE);
            byte[] salt = join(random, AuthEnveloped.readOctets(in, KEY_LENGTH));
            byte[] share = in.readOctets();
            client.exchange().checkAccept(in.readEncoded());
            boolean required = in.readBoolean();
            MuxLimits limits =
                    MuxOffer.ofServer(readTransport(in), client.settings().multiplexed());
            return new Agreed(reply, new Schedule(transcript, offer.secret(share), salt), limits, required);
        });
    }

    @Override
    public Agreed answer(Party server, byte[] message) throws GeneralSecurityException {
        DerReader in = new DerReader(unwrap(message));
        in.enter(Tags.SEQUENCE);
        byte[] clientRandom = AuthEnveloped.readOctets(in, KEY_LENGTH);
        byte[] share = in.readOctets();
        KeyExchange exchange = server.exchange();
        exchange.checkOffer(in.nextIs(Tags.SEQUENCE) ? in.readEncoded() : null);
        MuxLimits limits = MuxOffer.ofClient(readTransport(in));
        if (share.length != exchange.offerLength()) {
            throw exchange.mismatch();
        }

        byte[] random = server.fresh().bytes(KEY_LENGTH);
        KeyExchange.Answer answer = exchange.answer(share, server.fresh(), true);
        boolean required = server.settings().clientAuth() == ClientAuth.NEED;
        byte[] hello = der(Tags.SEQUENCE, out -> {
            out.writeOctets(random).writeOctets(answer.share());
            out.writeEncoded(exchange.securityAccept()).writeBoolean(required);
            writeTransport(limits == null ? null : MuxOffer.encode(server.limits()), out);
        });
        Identity identity = server.settings().identity();
        byte[] transcript =
                Primitives.hash(message, hello, Signed.certificates(Certificates.withoutRoot(identity.chain())));
        Signed reply = Signed.by(identity, Ids.SERVER_HANDSHAKE, hello, List.of(Closing.transcriptHash(transcript)));
        return new Agreed(
                reply, new Schedule(transcript, answer.secret(), join(clientRandom, random)), limits, required);
    }

    private static void writeTransport(byte @Nullable [] parameters, DerWriter out) {
        if (parameters != null) {
            out.writeContent(ZERO, parameters);
        }
    }

    /** Reads the last field of either hello. */
    private static byte @Nullable [] readTransport(DerReader in) {
        byte[] parameters = in.nextIs(ZERO) ? in.readContent(ZERO) : null;
        in.expectEnd();
        return parameters;
    }

    private static byte[] wrap(byte[] hello) {
        return der(Tags.SEQUENCE, out -> out.writeOid(Oids.DATA).writeEncoded(der(ZERO, it -> it.writeOctets(hello))));
    }

    private static byte[] unwrap(byte[] message) {
        DerReader in = new DerReader(message);
        in.enter(Tags.SEQUENCE);
        in.readOid();
        in.enter(ZERO);
        byte[] hello = in.readOctets();
        if (!Arrays.equals(wrap(hello), message)) {
            throw in.errorAt(0, "The first message is not a ContentInfo of data");
        }
        return hello;
    }
}
