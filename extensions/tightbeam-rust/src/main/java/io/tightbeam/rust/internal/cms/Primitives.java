package io.tightbeam.rust.internal.cms;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.function.Consumer;

/** The one hash and key derivation of this dialect, and the joining of their inputs. */
public final class Primitives {
    public static final int KEY_LENGTH = 32;
    public static final DigestAlgorithm DIGEST = DigestAlgorithm.SHA3_256;

    private Primitives() {}

    public static byte[] hash(byte[]... parts) {
        return DIGEST.digest(join(parts));
    }

    public static byte[] hkdf(byte[] secret, byte[] salt, byte[] info) {
        return Hkdf.extract(DIGEST, salt, secret).expand(info, KEY_LENGTH);
    }

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            joined.writeBytes(part);
        }
        return joined.toByteArray();
    }

    public static byte[] ascii(String label) {
        return label.getBytes(US_ASCII);
    }

    /** Returns the one value that {@code value} writes. */
    public static byte[] der(Consumer<DerWriter> value) {
        DerWriter out = new DerWriter();
        value.accept(out);
        return out.toByteArray();
    }

    /** Returns a constructed value around the fields that {@code fields} writes. */
    public static byte[] der(int tag, Consumer<DerWriter> fields) {
        return new DerWriter().writeContent(tag, der(fields)).toByteArray();
    }

    /** Passes the next value, which must be encoded exactly as {@code expected}. */
    public static void expect(DerReader in, byte[] expected, String what) {
        int at = in.position();
        if (!Arrays.equals(in.readEncoded(), expected)) {
            throw in.errorAt(at, "Expected " + what);
        }
    }
}
