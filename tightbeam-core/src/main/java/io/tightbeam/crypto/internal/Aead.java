package io.tightbeam.crypto.internal;

import io.tightbeam.crypto.AeadAlgorithm;
import java.security.GeneralSecurityException;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * One AEAD key with its own nonces: the n-th message uses the seed XOR n, so no caller picks one and none repeats.
 *
 * <p>An instance either seals or opens, and is not thread-safe. Input and output must be different arrays, because the
 * JDK otherwise copies the whole of them.
 */
public final class Aead {
    public static final int NONCE_LENGTH = 12;
    public static final int TAG_LENGTH = 16;

    private final boolean gcm;
    private final Cipher cipher;
    private final SecretKeySpec key;
    private final byte[] nonce;
    private long count;

    /** Takes the key and then the nonce seed from the start of {@code material}. */
    public Aead(AeadAlgorithm algorithm, byte[] material) {
        if (material.length < materialLength(algorithm)) {
            throw new IllegalArgumentException(
                    algorithm + " needs " + materialLength(algorithm) + " bytes of key and seed");
        }
        this.gcm = algorithm != AeadAlgorithm.CHACHA20_POLY1305;
        if (gcm) {
            GcmPrimer.start();
        }
        this.key = new SecretKeySpec(material, 0, algorithm.keyLength(), gcm ? "AES" : "ChaCha20");
        this.nonce = Arrays.copyOfRange(material, algorithm.keyLength(), materialLength(algorithm));
        try {
            this.cipher = Cipher.getInstance(gcm ? "AES/GCM/NoPadding" : "ChaCha20-Poly1305");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks " + algorithm, e);
        }
    }

    public static int materialLength(AeadAlgorithm algorithm) {
        return algorithm.keyLength() + NONCE_LENGTH;
    }

    /** Returns how many messages have been sealed or opened. */
    public long count() {
        return count;
    }

    /** Writes the ciphertext and then the tag to {@code output}. */
    public void seal(byte[] associated, byte[] input, int offset, int length, byte[] output, int at) {
        try {
            begin(Cipher.ENCRYPT_MODE, associated).doFinal(input, offset, length, output, at);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Encryption failed", e);
        }
    }

    public byte[] seal(byte[] associated, byte[] input, int offset, int length) {
        byte[] output = new byte[length + TAG_LENGTH];
        seal(associated, input, offset, length, output, 0);
        return output;
    }

    /** Writes the plaintext to the start of {@code output}, or throws if the input is not the next authentic message. */
    public void open(byte[] associated, byte[] input, int offset, int length, byte[] output)
            throws GeneralSecurityException {
        if (length < TAG_LENGTH) {
            throw new AEADBadTagException("Shorter than a tag");
        }
        begin(Cipher.DECRYPT_MODE, associated).doFinal(input, offset, length, output, 0);
    }

    public byte[] open(byte[] associated, byte[] input, int offset, int length) throws GeneralSecurityException {
        byte[] output = new byte[Math.max(0, length - TAG_LENGTH)];
        open(associated, input, offset, length, output);
        return output;
    }

    private Cipher begin(int mode, byte[] associated) throws GeneralSecurityException {
        AlgorithmParameterSpec parameters =
                gcm ? new GCMParameterSpec(8 * TAG_LENGTH, nonce) : new IvParameterSpec(nonce);
        long changed = count ^ (count + 1);
        count++;
        for (int i = NONCE_LENGTH - 1; changed != 0; i--, changed >>>= 8) {
            nonce[i] ^= (byte) changed;
        }
        cipher.init(mode, key, parameters);
        if (associated.length > 0) {
            cipher.updateAAD(associated);
        }
        return cipher;
    }
}
