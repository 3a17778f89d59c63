package io.tightbeam.crypto.internal;

import java.security.SecureRandom;

/** The process's source of secrets. */
public final class Entropy {
    public static final SecureRandom RANDOM = new SecureRandom();

    private Entropy() {}

    public static byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }
}
