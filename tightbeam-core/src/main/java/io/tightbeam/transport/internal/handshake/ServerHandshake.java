package io.tightbeam.transport.internal.handshake;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.der.DerWriter;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.handshake.Transcript.Role;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The server's side. Its long-term key only signs; the secrets are encrypted to keys that last one handshake. */
final class ServerHandshake implements Handshaker {
    private sealed interface State {}

    private record Init() implements State {}

    private record HelloSent(Hellos.Client hello, Profile profile, ParsedPrivateKey curveKey, ParsedPrivateKey kemKey)
            implements State {}

    private record Completed() implements State {}

    private final Encoding encoding;
    private final HandshakeSettings settings;
    private final Address address;
    private final Object remote;
    private final Set<ByteBuffer> usedRandoms;
    private final Function<KeyAlgorithm, ParsedPrivateKey> ephemeral;
    private final Transcript transcript;
    private State state = new Init();
    private Consumer<String> steps = label -> {};

    ServerHandshake(
            Encoding encoding,
            HandshakeSettings settings,
            Address address,
            Object remote,
            Set<ByteBuffer> usedRandoms,
            Function<KeyAlgorithm, ParsedPrivateKey> ephemeral) {
        this.encoding = encoding;
        this.settings = settings;
        this.address = address;
        this.remote = remote;
        this.usedRandoms = usedRandoms;
        this.ephemeral = ephemeral;
        this.transcript = new Transcript(encoding);
    }

    @Override
    public boolean opens() {
        return false;
    }

    @Override
    public void narrate(Consumer<String> listener) {
        steps = listener;
    }

    @Override
    public Step receive(byte[] record) {
        State current = state;
        // Whatever happens next, the ephemeral keys get no second use.
        state = new Completed();
        if (current instanceof Init) {
            return onHello(record);
        }
        if (current instanceof HelloSent sent) {
            return onKeyExchange(record, sent);
        }
        throw new HandshakeException(Failure.INVALID_STATE, "The handshake is over");
    }

    private Step onHello(byte[] record) {
        Hellos.Client hello = Hellos.Client.decode(encoding.readHello(transcript.unwrap(record)));
        transcript.add(record);
        if (usedRandoms.contains(ByteBuffer.wrap(hello.random()))) {
            throw new HandshakeException(Failure.NONCE_REPLAY, "The client's random has been used before");
        }
        Identity identity = settings.identity();
        List<Profile> own = settings.security().acceptedProfiles().stream()
                .filter(each -> each.signature() == identity.algorithm())
                .toList();
        Profile profile = own.stream()
                .filter(each -> hello.offers().contains(Hellos.Suite.of(each)))
                .findFirst()
                .orElseThrow(
                        () -> new HandshakeException(Failure.UNSUPPORTED_PROFILE, "The client offers none of " + own));
        HelloSent sent =
                new HelloSent(hello, profile, ephemeral.apply(profile.curve()), ephemeral.apply(profile.kem()));
        Hellos.Server answer = new Hellos.Server(
                Entropy.bytes(Hellos.RANDOM_LENGTH),
                Hellos.Suite.of(profile),
                MuxLimits.OFFERED,
                requireNonNull(settings.clientAuth()),
                sent.curveKey().publicKey().raw(),
                sent.kemKey().publicKey().raw());
        byte[] output =
                transcript.send(transcript.sign(Role.SERVER, new byte[0], answer.encode(), identity, profile.digest()));
        state = sent;
        return Step.send(output);
    }

    private Step onKeyExchange(byte[] record, HelloSent sent) {
        Profile profile = sent.profile();
        Encoding.KeyExchange exchange = encoding.readKeyExchange(
                transcript.unwrap(record), profile, sent.curveKey().publicKey());
        Encoding.Shares shares = exchange.shares();
        byte[] covered = shares.encode();
        byte[] secret;
        byte[] kemSecret;
        byte[] proof;
        try {
            byte[] agreed = sent.curveKey().sharedSecret(shares.curveKey());
            secret = encoding.unwrap(shares.secret(), transcript.keys(profile, agreed), profile);
            kemSecret = sent.kemKey().sharedSecret(shares.kemCiphertext());
            proof = transcript
                    .sealing(profile, secret, kemSecret)
                    .open(covered, exchange.sealed(), 0, exchange.sealed().length);
        } catch (GeneralSecurityException e) {
            throw new HandshakeException(Failure.DECRYPTION_FAILED, "The client's key exchange does not decrypt");
        }
        if (secret.length != Transcript.SECRET_LENGTH) {
            throw new HandshakeException(
                    Failure.MALFORMED, "The client's secret must have " + Transcript.SECRET_LENGTH + " bytes");
        }
        Peer client = authenticate(proof, covered, profile);
        steps.accept(client.certificateChain().isEmpty() ? "handshake_peer_anonymous" : "handshake_peer_verified");
        if (!usedRandoms.add(ByteBuffer.wrap(sent.hello().random()))) {
            throw new HandshakeException(Failure.NONCE_REPLAY, "The client's random has been used before");
        }
        transcript.add(record);
        SealedRecords records = transcript.traffic(Role.SERVER, profile, secret, kemSecret, settings.limits());
        steps.accept("handshake_keys_derived");
        DerWriter confirmation = new DerWriter(32);
        records.seal(new byte[0], 0, 0, confirmation::writeEncoded);
        ConnectionParameters parameters = new ConnectionParameters(
                records, client, MuxLimits.OFFERED, sent.hello().limits());
        return new Step(confirmation.toByteArray(), parameters);
    }

    /** Returns the client, which is anonymous only if it may be. */
    private Peer authenticate(byte[] proof, byte[] covered, Profile profile) {
        if (proof.length == 0 && settings.clientAuth() == ClientAuth.NEED) {
            throw new HandshakeException(Failure.CERTIFICATE_REQUIRED, "The client presented no certificate");
        }
        if (proof.length == 0 || settings.clientAuth() == ClientAuth.NONE) {
            return new SocketPeer(remote);
        }
        Encoding.Signed signed = encoding.readSigned(proof);
        KeyAlgorithm key = KeyAlgorithm.of(signed.chain().get(0).getPublicKey()).orElse(null);
        if (key == null || !settings.security().allows(key)) {
            throw new HandshakeException(
                    Failure.UNSUPPORTED_PROFILE,
                    "The client's key is of none of " + settings.security().acceptedProfiles());
        }
        transcript.verify(Role.CLIENT, covered, signed, profile.digest());
        return settings.checkPeer(signed.chain(), address, remote);
    }

    @Override
    public byte[] alert(Failure failure) {
        return Transcript.alert(failure);
    }
}
