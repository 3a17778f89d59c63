package io.tightbeam.frame;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.der.Codec;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameCipher;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.Futures;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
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
    boolean digested;

    @Nullable
    Compression packing;

    byte @Nullable [] salt;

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

    /** Returns whether the message needs only copying into the frame, so that {@link #write} is enough. */
    boolean isPlain() {
        return packing == null && !digested && plan == null;
    }

    /** Makes the frame on this thread, waiting for the key if need be. */
    Frame seal(Slice plain) {
        Frame frame = protect(plain);
        CmsSignature.Draft signature = signatureOf(frame);
        return signature == null ? frame : FrameFormat.withSignature(frame, signature.sign());
    }

    /** Makes the frame on {@code executor}, which holds no thread while an asynchronous key signs. */
    CompletableFuture<Frame> sealAsync(Slice plain, Executor executor) {
        CompletableFuture<Frame> sealed = new CompletableFuture<>();
        executor.execute(() -> {
            // A caller that has given up costs no signature.
            if (!sealed.isDone()) {
                Futures.relay(() -> signAsync(protect(plain), executor), sealed);
            }
        });
        return sealed;
    }

    private CompletableFuture<Frame> signAsync(Frame frame, Executor executor) {
        CmsSignature.Draft signature = signatureOf(frame);
        if (signature == null) {
            return CompletableFuture.completedFuture(frame);
        }
        return Futures.resumeOn(executor, signature.request().getAsync())
                .thenApply(signature.withSignature())
                .thenApply(info -> FrameFormat.withSignature(frame, info));
    }

    private Frame protect(Slice plain) {
        Slice message = plain;
        if (packing != null) {
            compactness = Compactness.of(dialect.compressionOid(packing));
            message = Compressors.compress(packing, plain);
        }
        FrameCipher.Encrypted encrypted =
                plan != null && plan.key() != null ? encrypt(message, plan, plan.key()) : null;
        // Computed late only because its salt may come from the content key; it is of the plaintext all the same.
        if (digested) {
            byte[] salts = Sealing.joinSalts(encrypted == null ? null : encrypted.integritySalt(), salt);
            messageIntegrity = DigestInfo.of(digest, dialect.messageDigest(digest, salts, plain));
        }
        if (encrypted != null) {
            confidentiality = encrypted.confidentiality();
            message = Slice.of(encrypted.ciphertext().apply(() -> FrameFormat.allButMessage(write(Slice.EMPTY))));
        }
        return write(message);
    }

    private Frame write(Slice message) {
        return write(
                MessageType.of(ByteBuffer.class).codec(),
                ByteBuffer.wrap(message.array(), message.offset(), message.length()));
    }

    private CmsSignature.@Nullable Draft signatureOf(Frame frame) {
        if (plan == null || plan.identity() == null) {
            return null;
        }
        boolean invitesSecrets =
                confidentialReply || (plan.key() != null && plan.purpose().request() == null);
        return FrameSignatures.draft(
                frame, plan.identity(), plan.profile().digest(), plan.purpose(), invitesSecrets, plan.attributes());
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
            return dialect.cipher()
                    .encrypt(message, key, sealing.profile(), context, sealing.purpose(), sealing.coverMetadata());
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
