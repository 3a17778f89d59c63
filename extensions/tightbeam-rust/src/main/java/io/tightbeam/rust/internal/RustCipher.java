package io.tightbeam.rust.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.internal.Allowed;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameCipher;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.Purpose;
import io.tightbeam.rust.internal.cms.AuthEnveloped;
import io.tightbeam.rust.internal.cms.ContentCipher;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.rust.internal.cms.KekRecipient;
import io.tightbeam.rust.internal.cms.KemRecipient;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.rust.internal.cms.Recipient;
import io.tightbeam.rust.internal.cms.WrappedKey;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.function.Supplier;

/** Encryption as an AuthEnvelopedData in the metadata. Its tag covers the message and nothing else of the frame. */
final class RustCipher implements FrameCipher {
    private static final String LABEL = "tb/frame/ukm/v1";

    private final Fresh fresh;

    RustCipher(Fresh fresh) {
        this.fresh = fresh;
    }

    @Override
    public void skip(DerReader in) {
        AuthEnveloped.skip(in);
    }

    @Override
    public Encrypted encrypt(
            Slice plaintext,
            EncryptionKey key,
            Profile profile,
            Context context,
            Purpose purpose,
            boolean coverMetadata)
            throws GeneralSecurityException {
        if (profile.aead() != AeadAlgorithm.AES_256_GCM) {
            throw new CredentialException(
                    "Dialect '" + RustFrames.NAME + "' encrypts with AES-256-GCM, but profile '" + profile + "' has "
                            + profile.aead(),
                    "use profile 'default'");
        }
        Recipient recipient = key instanceof EncryptionKey.Shared shared
                ? holdersOf(shared.key())
                : new KemRecipient(((EncryptionKey.Recipient) key).certificate(), LABEL);
        AuthEnveloped sealed = AuthEnveloped.seal(recipient, Oids.DATA, List.of(), plaintext, fresh);
        return new Encrypted(
                Primitives.der(out -> sealed.write(out, false)),
                metadata -> sealed.ciphertext().copy(),
                null);
    }

    @Override
    public Decryption prepare(
            byte[] confidentiality, Slice ciphertext, Security keys, Context context, Supplier<byte[]> metadata)
            throws GeneralSecurityException {
        AuthEnveloped envelope = AuthEnveloped.read(new DerReader(confidentiality), confidentiality);
        AeadAlgorithm cipher = Allowed.require(AeadAlgorithm.AES_256_GCM, keys);
        byte[] info = envelope.recipient();
        SharedKey shared = (info[0] & 0xff) == KekRecipient.TAG ? sharedKey(keys, info) : null;
        Opening withContentKey = key -> new Decrypted(
                new ContentCipher().open(envelope, key, ciphertext),
                null,
                List.of(cipher),
                shared,
                Purpose.NONE,
                false);
        if (shared != null) {
            return Decryption.by(
                    shared, secret -> withContentKey.open(holdersOf(shared).unwrap(info)));
        }
        WrappedKey wrapped = WrappedKey.find(info, LABEL, keys);
        if (wrapped == null) {
            throw new FrameException(
                    FrameException.Fault.NO_KEY, "The message is encrypted to a key that is not held here");
        }
        return Decryption.by(wrapped.request(), secret -> withContentKey.open(wrapped.unwrap(secret)));
    }

    private static SharedKey sharedKey(Security keys, byte[] info) {
        return keys.sharedKeys().stream()
                .filter(key -> holdersOf(key).isNamedBy(info))
                .findFirst()
                .orElseThrow(() -> new FrameException(
                        FrameException.Fault.NO_KEY, "The message's shared key is not held here under that name"));
    }

    private static KekRecipient holdersOf(SharedKey key) {
        return new KekRecipient(key.name().getBytes(UTF_8), key.insecureBytes());
    }
}
