package io.tightbeam.crypto;

import io.tightbeam.crypto.internal.Entropy;

/** A named secret that both ends of a confidential frame hold. Frames carry the name, so keys can rotate. */
public final class SharedKey {
    static final int LENGTH = 32;

    private final String name;
    private final byte[] secret;

    private SharedKey(String name, byte[] secret) {
        this.name = name;
        this.secret = secret;
    }

    /** Wraps a copy of 32 random bytes. */
    public static SharedKey of(String name, byte[] secret) {
        if (name.isEmpty() || name.length() > 255) {
            throw new IllegalArgumentException("A shared key's name must have 1 to 255 characters");
        }
        if (secret.length != LENGTH) {
            throw new CredentialException(
                    "Shared key '" + name + "' has " + secret.length + " bytes",
                    "give it " + LENGTH + " random ones, as from 'openssl rand -base64 32'");
        }
        return new SharedKey(name, secret.clone());
    }

    /** Returns a fresh random key. */
    public static SharedKey generate(String name) {
        return of(name, Entropy.bytes(LENGTH));
    }

    /** Returns the name, which is not secret. */
    public String name() {
        return name;
    }

    /** Returns a copy of the secret itself. */
    public byte[] insecureBytes() {
        return secret.clone();
    }

    @Override
    public String toString() {
        return "SharedKey[" + name + "]";
    }
}
