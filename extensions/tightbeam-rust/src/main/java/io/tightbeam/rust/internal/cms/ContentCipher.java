package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.der.Oid;
import io.tightbeam.der.internal.Slice;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-256-GCM with the tag kept apart from the ciphertext, as CMS has it. Not thread-safe. */
public final class ContentCipher {
    private static final int TAG_BITS = 8 * Aead.TAG_LENGTH;

    private final Cipher cipher;

    public ContentCipher() {
        try {
            cipher = Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks AES-GCM", e);
        }
    }

    /** Encrypts. The caller sees to it that {@code nonce} is used once with {@code key}. */
    public AuthEnveloped seal(
            byte[] recipient, byte[] key, byte[] nonce, Oid type, byte[] attributes, Slice plaintext) {
        try {
            begin(Cipher.ENCRYPT_MODE, key, nonce, attributes);
            byte[] sealed = cipher.doFinal(plaintext.array(), plaintext.offset(), plaintext.length());
            byte[] tag = Arrays.copyOfRange(sealed, plaintext.length(), sealed.length);
            return new AuthEnveloped(recipient, type, nonce, new Slice(sealed, 0, plaintext.length()), attributes, tag);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Encryption failed", e);
        }
    }

    /** Decrypts {@code ciphertext}, which a frame keeps outside its envelope. */
    public byte[] open(AuthEnveloped envelope, byte[] key, Slice ciphertext) throws GeneralSecurityException {
        if (key.length != Primitives.KEY_LENGTH) {
            throw new GeneralSecurityException("The content key is not one of AES-256");
        }
        byte[] sealed = new byte[ciphertext.length() + Aead.TAG_LENGTH];
        System.arraycopy(ciphertext.array(), ciphertext.offset(), sealed, 0, ciphertext.length());
        System.arraycopy(envelope.tag(), 0, sealed, ciphertext.length(), Aead.TAG_LENGTH);
        begin(Cipher.DECRYPT_MODE, key, envelope.nonce(), envelope.attributes());
        return cipher.doFinal(sealed);
    }

    private void begin(int mode, byte[] key, byte[] nonce, byte[] attributes) throws GeneralSecurityException {
        cipher.init(mode, new SecretKeySpec(key, "AES"), new GCMParameterSpec(TAG_BITS, nonce));
        cipher.updateAAD(attributes);
    }
}
