package io.tightbeam.semp.tempus;

import io.tightbeam.semp.internal.net.Fault;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;

/** Judges tokens under the producer's current key, and under no other. */
record Verifier(byte[] keyId, byte[] producerKey, Clock clock, Duration skew) {

    boolean isUnderCurrentKey(Descriptor peer) {
        return Arrays.equals(peer.token().keyId(), keyId);
    }

    /** Returns whether a peer that was once verified may still be shown and passed on. The skew is left to receivers. */
    boolean isCurrent(Descriptor peer) {
        return isUnderCurrentKey(peer) && !hasExpired(peer);
    }

    boolean hasExpired(Descriptor peer) {
        return !clock.instant().isBefore(peer.token().until());
    }

    /** Makes every check that needs no connection, and throws a refusal of the kind given. */
    void verify(Descriptor peer, Fault fault) {
        Token token = peer.token();
        Instant now = clock.instant();
        if (!isUnderCurrentKey(peer)) {
            throw fault.because("the token is under another producer key");
        }
        if (now.isBefore(token.from().minus(skew))
                || !now.isBefore(token.until().plus(skew))) {
            throw fault.because("the token lasts from " + token.from() + " to " + token.until() + ", and it is " + now);
        }
        if (!Arrays.equals(token.subject(), peer.key()) || !peer.id().equals(Descriptor.idOf(peer.key()))) {
            throw fault.because("the token or the id is another key's");
        }
        if (!token.isSignedBy(producerKey)) {
            throw fault.because("the producer did not sign the token");
        }
    }
}
