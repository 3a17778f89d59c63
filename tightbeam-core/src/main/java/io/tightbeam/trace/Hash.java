package io.tightbeam.trace;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A whole SHA3-256 digest. Its text form is 64 hex digits. */
public final class Hash {
    static final int LENGTH = 32;

    private final byte[] bytes;

    private Hash(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Returns the digest of {@code data}. */
    public static Hash digest(byte[] data) {
        try {
            return new Hash(MessageDigest.getInstance("SHA3-256").digest(data));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("This JDK lacks SHA3-256", e);
        }
    }

    /**
     * Returns the hash that an event carries for {@code value}.
     *
     * <p>Whole numbers of any width hash alike, an {@link Optional} hashes as its content, and an empty one as null.
     * The hash is not salted, so a value that can be guessed can be confirmed.
     *
     * @param value null, text, a boolean, a number, bytes, an enum constant, a duration, an instant, a UUID, a record
     *     that can be a message, or a list or optional of those
     * @throws IllegalArgumentException for any other type
     */
    public static Hash ofValue(@Nullable Object value) {
        return digest(CanonicalValues.encode(value));
    }

    /** Takes 32 bytes that already are a digest. */
    public static Hash fromBytes(byte[] digest) {
        if (digest.length != LENGTH) {
            throw new IllegalArgumentException("A hash has " + LENGTH + " bytes, not " + digest.length);
        }
        return new Hash(digest.clone());
    }

    /** Returns a copy of the 32 bytes. */
    public byte[] toBytes() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Hash that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(bytes);
    }
}
