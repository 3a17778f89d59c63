package io.tightbeam.transport.internal.handshake;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.handshake.Transcript.Role;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.MuxLimits;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.Violation;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The client's side: hello, then key exchange, then the server's first record as confirmation. */
final class ClientHandshake implements Handshaker {
    private enum State {
        INIT,
        HELLO_SENT,
        KEY_EXCHANGE_SENT,
        COMPLETED
    }

    private final Encoding encoding;
    private final HandshakeSettings settings;
    private final Address address;
    private final Object remote;
    private final Transcript transcript;
    private State state = State.INIT;
    private Consumer<String> steps = label -> {};
    private @Nullable ConnectionParameters parameters;

    ClientHandshake(Encoding encoding, HandshakeSettings settings, Address address, Object remote) {
        this.encoding = encoding;
        this.settings = settings;
        this.address = address;
        this.remote = remote;
        this.transcript = new Transcript(encoding);
    }

    @Override
    public boolean opens() {
        return true;
    }

    @Override
    public Step start() {
        List<Hellos.Suite> offers = settings.security().acceptedProfiles().stream()
                .map(Hellos.Suite::of)
                .toList();
        Hellos.Client hello = new Hellos.Client(Entropy.bytes(Hellos.RANDOM_LENGTH), offers, MuxLimits.OFFERED);
        state = State.HELLO_SENT;
        return Step.send(transcript.send(encoding.writeHello(hello.encode())));
    }

    @Override
    public void narrate(Consumer<String> listener) {
        steps = listener;
    }

    @Override
    public Step receive(byte[] record) {
        return switch (state) {
            case HELLO_SENT -> onServerHello(record);
            case KEY_EXCHANGE_SENT -> onConfirmation(record);
            default -> throw new HandshakeException(Failure.INVALID_STATE, "No message is due in state " + state);
        };
    }

    private Step onServerHello(byte[] record) {
        Encoding.Signed signed = encoding.readSigned(transcript.unwrap(record));
        Hellos.Server hello = Hellos.Server.decode(signed.body());
        Profile profile = settings.security().acceptedProfiles().stream()
                .filter(offered -> Hellos.Suite.of(offered).equals(hello.choice()))
                .findFirst()
                .orElseThrow(() -> new HandshakeException(
                        Failure.UNSUPPORTED_PROFILE, "The server chose a profile that was not offered"));
        Peer server = settings.checkPeer(signed.chain(), address, remote);
        if (KeyAlgorithm.of(signed.chain().get(0).getPublicKey()).orElse(null) != profile.signature()) {
            throw new HandshakeException(
                    Failure.UNSUPPORTED_PROFILE, "The server's key is not of the profile it chose");
        }
        transcript.verify(Role.SERVER, new byte[0], signed, profile.digest());
        steps.accept("handshake_peer_verified");
        transcript.add(record);
        if (hello.clientAuth() == ClientAuth.NEED
                && settings.security().identity().isEmpty()) {
            throw new HandshakeException(
                    Failure.CERTIFICATE_REQUIRED,
                    "The server needs a client certificate; give this client an identity");
        }
        try {
            return exchangeKeys(hello, profile, server);
        } catch (GeneralSecurityException e) {
            throw new HandshakeException(Failure.MALFORMED, "The server's ephemeral keys are not valid");
        }
    }

    private Step exchangeKeys(Hellos.Server hello, Profile profile, Peer server) throws GeneralSecurityException {
        ParsedPublicKey serverKey = ParsedPublicKey.of(profile.curve(), hello.curveKey());
        ParsedPublicKey.Encapsulation curve = serverKey.encapsulate();
        ParsedPublicKey.Encapsulation kem =
                ParsedPublicKey.of(profile.kem(), hello.kemKey()).encapsulate();
        byte[] secret = Entropy.bytes(Transcript.SECRET_LENGTH);
        byte[] wrapped = encoding.wrap(secret, transcript.keys(profile, curve.secret()), profile);
        Encoding.Shares shares = new Encoding.Shares(curve.share(), wrapped, kem.share());
        byte[] covered = shares.encode();

        byte[] proof = settings.security()
                .identity()
                .filter(identity -> hello.clientAuth() != ClientAuth.NONE)
                .map(identity ->
                        transcript.sign(Role.CLIENT, covered, Transcript.EMPTY_BODY, identity, profile.digest()))
                .orElse(new byte[0]);
        byte[] sealed = transcript.sealing(profile, secret, kem.secret()).seal(covered, proof, 0, proof.length);
        byte[] output = transcript.send(
                encoding.writeKeyExchange(new Encoding.KeyExchange(shares, sealed), profile, serverKey));
        parameters = new ConnectionParameters(
                transcript.traffic(Role.CLIENT, profile, secret, kem.secret(), settings.limits()),
                server,
                MuxLimits.OFFERED,
                hello.limits());
        steps.accept("handshake_keys_derived");
        state = State.KEY_EXCHANGE_SENT;
        return Step.send(output);
    }

    /** Waiting for this costs a round trip, and buys that a call is never sent into a handshake that was refused. */
    private Step onConfirmation(byte[] record) {
        Transcript.checkAlert(record);
        ConnectionParameters agreed = requireNonNull(parameters);
        try {
            if ((record[0] & 0xff) != RecordLayer.ENCRYPTED
                    || agreed.records().open(record, 0, record.length).length() > 0) {
                throw new HandshakeException(Failure.INVALID_STATE, "Expected the server's empty first record");
            }
        } catch (Violation e) {
            throw new HandshakeException(Failure.DECRYPTION_FAILED, "The server's first record does not decrypt");
        }
        state = State.COMPLETED;
        return new Step(null, agreed);
    }

    @Override
    public byte[] alert(Failure failure) {
        return Transcript.alert(failure);
    }
}
