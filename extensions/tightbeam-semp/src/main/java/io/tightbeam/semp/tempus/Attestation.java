package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Instant;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Decides who is issued a token. This is where a verifier of Apple's App Attest or Google's Play Integrity belongs; none
 * ships here. Such evidence must be bound to the claim's public key, or it can be reused for another.
 */
@FunctionalInterface
public interface Attestation {
    /** What a node asks for, and what it offers as proof. */
    interface Claim {
        /** Returns the type that it wants to be. */
        PeerType type();

        /** Returns the 32 bytes of its Ed25519 key. */
        byte[] publicKey();

        /** Returns its evidence, which is empty unless its {@link TokenSource} makes some. */
        byte[] evidence();

        /** Returns the other end of the connection that the claim came on. */
        Peer peer();
    }

    /** Judges a claim. Called concurrently, and may block. A throw refuses it. */
    Verdict verify(Claim claim);

    /** Returns one that grants each type to connections whose certificate passes its store, and other types to nobody. */
    static Attestation byCertificate(Map<PeerType, ? extends Supplier<TrustStore>> stores) {
        Map<PeerType, Supplier<TrustStore>> fixed = Map.copyOf(stores);
        return claim -> {
            Supplier<TrustStore> store = fixed.getOrDefault(claim.type(), TrustStore::of);
            try {
                store.get().validate(claim.peer().certificateChain(), TrustStore.Purpose.CLIENT, Instant.now());
                return Verdict.accept();
            } catch (TrustException e) {
                return Verdict.refuse(
                        Status.FORBIDDEN, "The connection's certificate is not trusted for the type " + claim.type());
            }
        };
    }
}
