package io.tightbeam.semp.trust;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.internal.Entropy;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** The reconnect tokens that one server has issued, one for each certificate. Thread-safe. */
final class Tokens {
    private static final int LENGTH = 48;
    private static final int MAX_PEERS = 65_536;

    private final Cache<String, Issued> byFingerprint =
            Caffeine.newBuilder().maximumSize(MAX_PEERS).executor(Runnable::run).build();
    private final Duration lifetime;
    private final Clock clock;

    private record Issued(byte[] token, Instant expiry) {}

    Tokens(Duration lifetime, Clock clock) {
        this.lifetime = lifetime;
        this.clock = clock;
    }

    /** Returns a new token, which replaces any that the peer had. */
    byte[] issue(String fingerprint) {
        byte[] token = new byte[LENGTH];
        Entropy.RANDOM.nextBytes(token);
        byFingerprint.put(fingerprint, new Issued(token, clock.instant().plus(lifetime)));
        return token;
    }

    boolean isValid(String fingerprint, byte[] presented) {
        Issued issued = byFingerprint.getIfPresent(fingerprint);
        return issued != null
                && MessageDigest.isEqual(issued.token(), presented)
                && clock.instant().isBefore(issued.expiry());
    }

    void revoke(String fingerprint) {
        byFingerprint.invalidate(fingerprint);
    }
}
