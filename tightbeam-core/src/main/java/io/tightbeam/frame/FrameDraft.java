package io.tightbeam.frame;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.der.Codec;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameCipher;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.Slice;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/** One frame being made, in the specified order: digest, compress, encrypt, frame integrity, sign. */
final class FrameDraft {
    private final FrameDialect dialect;
    private final Demands demands;
    private final Sealing.@Nullable Plan plan;
    final DigestAlgorithm digest;

    byte[] id = {};
    long order;

    @Nullable
    Priority priority;

    @Nullable
    Long lifetime;

    @Nullable
    DigestInfo previousFrame;

    @Nullable
    Matrix matrix;

    @Nullable
    Version version;

    boolean frameIntegrity;
    boolean confidentialReply;

    private @Nullable Compactness compactness;
    private @Nullable DigestInfo messageIntegrity;
    private byte @Nullable [] confidentiality;

    FrameDraft(
            FrameDialect dialect,
            Demands demands,
            Sealing.@Nullable Plan plan,
            Profile fallback,
            @Nullable DigestAlgorithm chosen) {
        this.dialect = dialect;
        this.demands = demands;
        this.plan = plan;
        DigestAlgorithm usual = (plan != null ? plan.profile() : fallback).digest();
        this.digest = chosen != null ? chosen : usual;
        if (digest != usual && !demands.profileName().isEmpty()) {
            throw new IllegalStateException("The message's type demands profile '" + demands.profileName()
                    + "', whose digest is " + usual + ", not " + digest);
        }
    }

    /** Makes the frame from a plaintext message that needs more than copying in. */
    Frame protect(Slice plain, @Nullable Compression packing, boolean digested, byte @Nullable [] salt) {
        Slice message = plain;
        if (packing != null) {
            compactness = Compactness.of(dialect.compressionOid(packing));
            message = Compressors.compress(packing, plain);
        }
        byte[] salts = salt;
        if (plan != null && plan.key() != null) {
            FrameCipher.Encrypted encrypted = encrypt(message, plan, plan.key());
            confidentiality = encrypted.confidentiality();
            message = Slice.of(encrypted.ciphertext());
            salts = Sealing.joinSalts(encrypted.integritySalt(), salt);
        }
        // Computed late only because its salt may come from the content key; it is of the plaintext all the same.
        if (digested) {
            messageIntegrity = DigestInfo.of(digest, dialect.messageDigest(digest, salts, plain));
        }
        Frame frame = write(
                MessageType.of(ByteBuffer.class).codec(),
                ByteBuffer.wrap(message.array(), message.offset(), message.length()));
        if (plan == null || plan.identity() == null) {
            return frame;
        }
        boolean invitesSecrets =
                confidentialReply || (plan.key() != null && plan.purpose().request() == null);
        return FrameSignatures.sign(frame, plan.identity(), plan.profile().digest(), plan.purpose(), invitesSecrets);
    }

    /** Makes the frame, unsigned, around {@code message}. */
    <T> Frame write(Codec<T> codec, T message) {
        Metadata metadata =
                new Metadata(compactness, messageIntegrity, confidentiality, priority, lifetime, previousFrame, matrix);
        Field newest = metadata.newestField();
        if (newest == null && plan != null && plan.identity() != null) {
            newest = FrameFormat.SIGNATURE;
        }
        Version chosen = chooseVersion(newest == null && frameIntegrity ? FrameFormat.INTEGRITY : newest);
        DigestInfo witness = frameIntegrity
                ? DigestInfo.of(digest, FrameFormat.headerDigest(digest, dialect, chosen, id, order, metadata))
                : null;
        return FrameFormat.write(dialect, chosen, id, order, metadata, codec, message, witness);
    }

    private FrameCipher.Encrypted encrypt(Slice message, Sealing.Plan sealing, EncryptionKey key) {
        Identity signer = sealing.identity();
        FrameCipher.Context context =
                new FrameCipher.Context(id, order, compactness != null, signer == null ? null : signer.certificate());
        try {
            return dialect.cipher().encrypt(message, key, sealing.profile(), context, sealing.purpose());
        } catch (GeneralSecurityException e) {
            throw new CredentialException(
                    "Nothing can be encrypted to the recipient's key", "use another certificate", e);
        }
    }

    private Version chooseVersion(@Nullable Field newest) {
        Version least = demands.minVersion();
        if (version == null) {
            return newest != null && least.isBelow(newest.since()) ? newest.since() : least;
        }
        if (newest != null && version.isBelow(newest.since())) {
            throw new IllegalStateException(newest.tooNewFor(version));
        }
        if (version.isBelow(least)) {
            throw new IllegalStateException("The frame is " + version + " but its message type demands " + least);
        }
        return version;
    }
}
