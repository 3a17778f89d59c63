package io.tightbeam.crypto.internal;

import io.tightbeam.der.Oid;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** AES key wrap (RFC 3394). */
public final class KeyWrap {
    private static final Oid AES_128 = Oid.of("2.16.840.1.101.3.4.1.5");
    private static final Oid AES_256 = Oid.of("2.16.840.1.101.3.4.1.45");

    private KeyWrap() {}

    public static Oid oid(int keyLength) {
        return keyLength == 16 ? AES_128 : AES_256;
    }

    public static byte[] wrap(byte[] wrappingKey, byte[] key) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AESWrap");
        cipher.init(Cipher.WRAP_MODE, new SecretKeySpec(wrappingKey, "AES"));
        return cipher.wrap(new SecretKeySpec(key, "AES"));
    }

    public static byte[] unwrap(byte[] wrappingKey, byte[] wrapped) throws GeneralSecurityException {
        if (wrapped.length < 24 || wrapped.length % 8 != 0) {
            throw new GeneralSecurityException("The wrapped key has an impossible length");
        }
        Cipher cipher = Cipher.getInstance("AESWrap");
        cipher.init(Cipher.UNWRAP_MODE, new SecretKeySpec(wrappingKey, "AES"));
        return cipher.unwrap(wrapped, "AES", Cipher.SECRET_KEY).getEncoded();
    }
}
