package io.tightbeam.crypto.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.DigestAlgorithm;
import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** HKDF (RFC 5869) over the JDK's HMAC, after its extract step. Not thread-safe. */
public final class Hkdf {
    private static final int MAX_BLOCKS = 255;

    private final Mac mac;

    private Hkdf(Mac mac) {
        this.mac = mac;
    }

    /** Extracts a key from {@code secret}; an empty salt stands for zeros. */
    public static Hkdf extract(DigestAlgorithm digest, byte[] salt, byte[] secret) {
        String name = "Hmac" + digest.toString().replace("SHA-", "SHA");
        try {
            Mac mac = Mac.getInstance(name);
            mac.init(new SecretKeySpec(salt.length == 0 ? new byte[mac.getMacLength()] : salt, name));
            mac.init(new SecretKeySpec(mac.doFinal(secret), name));
            return new Hkdf(mac);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks " + name, e);
        }
    }

    public byte[] expand(byte[] info, int length) {
        if (length > MAX_BLOCKS * mac.getMacLength()) {
            throw new IllegalArgumentException("HKDF gives at most " + MAX_BLOCKS + " blocks");
        }
        byte[] output = new byte[length];
        byte[] block = new byte[0];
        for (int done = 0, counter = 1; done < length; done += block.length, counter++) {
            mac.update(block);
            mac.update(info);
            mac.update((byte) counter);
            block = mac.doFinal();
            System.arraycopy(block, 0, output, done, Math.min(block.length, length - done));
        }
        return output;
    }

    public byte[] expand(String label, int length) {
        return expand(label.getBytes(US_ASCII), length);
    }
}
