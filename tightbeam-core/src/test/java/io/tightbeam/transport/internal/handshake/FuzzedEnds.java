package io.tightbeam.transport.internal.handshake;

import static io.tightbeam.testing.fuzz.Parser.whole;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerException;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.internal.handshake.Transcript.Role;
import java.security.GeneralSecurityException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;

/**
 * Each state of both ends of one handshake, as a parser. The seeds were recorded from another run, so wherever the
 * transcript counts they get as far as its check, and nothing made from them may pass it.
 */
final class FuzzedEnds {
    private static final byte[] NOTHING = new byte[0];

    private final String handshake;
    private final Pki pki;
    private final Profile profile;
    private final Encoding encoding;
    private final Conversation recorded;
    private final byte[] serverBody;
    private final HandshakeSettings serverSettings;

    FuzzedEnds(String handshake, Pki pki) {
        this.handshake = handshake;
        this.pki = pki;
        this.profile = pki.profile();
        this.recorded = Conversation.of(handshake, pki).run();
        this.encoding = recorded.encoding;
        this.serverBody =
                encoding.readSigned(afterHello(message(1)).unwrap(message(2))).body();
        this.serverSettings = Conversation.settings(pki.as(pki.bank()), ClientAuth.NEED);
    }

    List<Parser> parsers() {
        byte[] proof =
                afterHello(message(1)).sign(Role.CLIENT, NOTHING, Transcript.EMPTY_BODY, pki.ada(), profile.digest());
        Conversation waiting = Conversation.of(handshake, pki);
        waiting.client.receive(
                waiting.server.receive(waiting.client.start().output()).output());
        return List.of(
                parser("client's hello", message(1), this::hello),
                parser("server's hello", message(2), record -> {
                    Handshaker client = Conversation.of(handshake, pki).client;
                    client.start();
                    neverPasses(Failure.TRANSCRIPT_MISMATCH, client, record);
                }),
                parser("server's hello behind its signature", serverBody, this::signedHello),
                parser("key exchange", message(3), record -> {
                    Handshaker server = server();
                    server.receive(message(1));
                    neverPasses(Failure.DECRYPTION_FAILED, server, record);
                }),
                parser("client's proof behind its encryption", proof, this::sealedProof),
                parser(
                        "confirmation",
                        message(4),
                        record -> neverPasses(Failure.DECRYPTION_FAILED, waiting.client, record)),
                parser(
                        "alert",
                        Transcript.alert(Failure.NONCE_REPLAY),
                        record -> neverPasses(Failure.NONCE_REPLAY, waiting.client, record)));
    }

    private Parser parser(String name, byte[] seed, Parser.Check check) {
        return Parser.of(
                name + " in " + handshake + " under " + profile,
                List.of(seed),
                check,
                HandshakeException.class,
                DerException.class);
    }

    private byte[] message(int number) {
        return recorded.messages.get(number - 1);
    }

    private Transcript afterHello(byte[] hello) {
        Transcript transcript = new Transcript(encoding);
        transcript.add(hello);
        return transcript;
    }

    /** Uses the recorded run's ephemeral keys again, since a key exchange names them. */
    private Handshaker server() {
        Iterator<ParsedPrivateKey> keys = recorded.ephemeralKeys.iterator();
        return new ServerHandshake(
                encoding, serverSettings, Conversation.ADDRESS, "client", new HashSet<>(), any -> keys.next());
    }

    private static void neverPasses(Failure deepest, Handshaker end, byte[] record) {
        try {
            end.receive(whole(record));
        } catch (HandshakeException e) {
            if (e.failure() == deepest) {
                return;
            }
            throw e;
        }
        throw new AssertionError("A message that is not of this handshake was accepted");
    }

    private void hello(byte[] record) {
        server().receive(whole(record));
        Hellos.Client hello = Hellos.Client.decode(encoding.readHello(new Transcript(encoding).unwrap(record)));
        Parser.settles(hello, Hellos.Client::encode, Hellos.Client::decode);
    }

    private void signedHello(byte[] body) {
        Handshaker client = Conversation.of(handshake, pki).client;
        Transcript transcript = afterHello(client.start().output());
        client.receive(
                transcript.send(transcript.sign(Role.SERVER, NOTHING, whole(body), pki.bank(), profile.digest())));
        Parser.settles(Hellos.Server.decode(body), Hellos.Server::encode, Hellos.Server::decode);
    }

    private void sealedProof(byte[] proof) throws GeneralSecurityException {
        Handshaker server = server();
        Transcript transcript = afterHello(message(1));
        transcript.add(server.receive(message(1)).output());
        ParsedPublicKey serverKey = recorded.ephemeralKeys.get(0).publicKey();
        ParsedPublicKey.Encapsulation curve = serverKey.encapsulate();
        ParsedPublicKey.Encapsulation kem =
                recorded.ephemeralKeys.get(1).publicKey().encapsulate();
        byte[] secret = new byte[Transcript.SECRET_LENGTH];
        Encoding.Shares shares = new Encoding.Shares(
                curve.share(), encoding.wrap(secret, transcript.keys(profile, curve.secret()), profile), kem.share());
        byte[] sealed = transcript.sealing(profile, secret, kem.secret()).seal(shares.encode(), proof, 0, proof.length);
        byte[] exchange = encoding.writeKeyExchange(new Encoding.KeyExchange(shares, sealed), profile, serverKey);
        neverPasses(Failure.TRANSCRIPT_MISMATCH, server, transcript.send(exchange));
    }
}
