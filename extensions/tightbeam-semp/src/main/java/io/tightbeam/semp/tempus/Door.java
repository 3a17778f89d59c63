package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Tls;
import io.tightbeam.semp.internal.net.Wire;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.handshake.TlsKeys;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;

/** Admits peers, the same way whichever side dialled: adverts, challenges, and proofs of possession. Thread-safe. */
final class Door {
    static final String ALPN = "tempus/1";
    static final int MAX_FRAME = 131_072;

    /** An advert is the largest message that a stranger may send. */
    private static final int MAX_STRANGERS_FRAME = 2048;

    private static final int NONCE_LENGTH = 32;

    private final Identity identity;
    private final KeyManager[] keys;
    private final Membership membership;
    private final Supplier<TrustStore> longLived;

    /** A connection whose peer has been admitted, with the time that is left for all of it. */
    record Session(Wire wire, String protocol, Descriptor peer, Membership.Pass own, Deadline deadline) {
        CompletableFuture<Fields> read() {
            return wire.read(MAX_FRAME, deadline.remaining());
        }

        CompletableFuture<?> write(Fields message) {
            return wire.write(message, deadline.remaining());
        }
    }

    Door(Identity identity, Membership membership, Supplier<TrustStore> longLived) {
        this.identity = identity;
        this.keys = new TlsKeys("use an Ed25519 key from a file").of(identity);
        this.membership = membership;
        this.longLived = longLived;
    }

    CompletableFuture<Session> admit(Wire wire, boolean server, List<String> protocols, Deadline deadline) {
        Membership.Pass own = membership.pass().orElse(null);
        if (own == null) {
            return CompletableFuture.failedFuture(Fault.NO_TOKEN.because("this node has no current token"));
        }
        Fields advert =
                Fields.message("advert").with("ver", 1).with("d", own.self().toTerm());
        // A certificate only carries a key here; the token vouches for it.
        return wire.secure(
                        () -> new Tls(server, keys, protocols, chain -> {})
                                .withSuites("TLS_AES_256_GCM_SHA384", "TLS_CHACHA20_POLY1305_SHA256"),
                        deadline.remaining())
                .thenCompose(tls -> swap(wire, advert, deadline).thenCompose(theirs -> {
                    Session session = new Session(wire, tls.protocol(), bound(theirs, tls.chain()), own, deadline);
                    return own.verifier().isUnderCurrentKey(session.peer())
                            ? challenge(session, tls.chain())
                            : rotated(session);
                }));
    }

    /** Without this, someone in the middle could pass on another's advert and proof. */
    static Descriptor bound(Fields advert, List<X509Certificate> chain) {
        advert.expect("advert").exactly(3).integer("ver", 1, 1);
        Descriptor peer = Descriptor.read(advert.fields("d"));
        if (Ed25519.keyOf(chain.get(0))
                .filter(key -> Arrays.equals(key, peer.key()))
                .isEmpty()) {
            throw Fault.BINDING_REFUSED.because("the advert is not for the key of the connection");
        }
        return peer;
    }

    /** Reads the peer's next frame too, since closing with that unread could lose ours. */
    private CompletableFuture<Session> rotated(Session session) {
        membership.doubt();
        return swap(
                        session.wire(),
                        Fields.message("key_rotated")
                                .with("kid", session.own().verifier().keyId()),
                        session.deadline())
                .handle((ignored, failure) -> {
                    throw Fault.KEY_ROTATED.because("the peer's token is under another producer key");
                });
    }

    private CompletableFuture<Session> challenge(Session session, List<X509Certificate> chain) {
        Descriptor peer = session.peer();
        session.own().verifier().verify(peer, Fault.ADMISSION_REFUSED);
        if (peer.id().equals(session.own().self().id())) {
            throw Fault.ADMISSION_REFUSED.because("the peer has this node's own key");
        }
        if (peer.type() != PeerType.EDGE) {
            checkListed(peer, chain, session.own().verifier().clock());
        }
        byte[] nonce = new byte[NONCE_LENGTH];
        Entropy.RANDOM.nextBytes(nonce);
        return swap(session.wire(), Fields.message("pop_challenge").with("nonce", nonce), session.deadline())
                .thenCompose(theirs ->
                        swap(session.wire(), prove(theirs, session.own().self()), session.deadline()))
                .thenApply(response -> {
                    byte[] proof = response.expect("pop_response")
                            .exactly(2)
                            .bytes("sig", Token.SIGNATURE_LENGTH, Token.SIGNATURE_LENGTH);
                    if (!Ed25519.verify(
                            peer.key(), Ed25519.join(nonce, peer.token().bytes()), proof)) {
                        throw Fault.POP_FAILED.because("the proof of possession does not verify");
                    }
                    return session;
                });
    }

    private void checkListed(Descriptor peer, List<X509Certificate> chain, Clock clock) {
        try {
            longLived.get().validate(chain, TrustStore.Purpose.SERVER, clock.instant());
        } catch (TrustException e) {
            throw Fault.WHITELIST_REJECT.because("a " + peer.type() + " must pass the trust store. " + e.getMessage());
        }
    }

    private Fields prove(Fields challenge, Descriptor self) {
        if (challenge.is("key_rotated")) {
            membership.doubt();
            throw Fault.KEY_ROTATED.because("the peer holds another producer key");
        }
        byte[] nonce = challenge.expect("pop_challenge").exactly(2).bytes("nonce", NONCE_LENGTH, NONCE_LENGTH);
        return Fields.message("pop_response")
                .with(
                        "sig",
                        Ed25519.sign(
                                identity.signer(),
                                Ed25519.join(nonce, self.token().bytes())));
    }

    private static CompletableFuture<Fields> swap(Wire wire, Fields ours, Deadline deadline) {
        return wire.write(ours, deadline.remaining())
                .thenCompose(done -> wire.read(MAX_STRANGERS_FRAME, deadline.remaining()));
    }
}
