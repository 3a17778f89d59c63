package io.tightbeam.frame;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.crypto.internal.requests.SecretRequest;
import io.tightbeam.der.DerException;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.Allowed;
import io.tightbeam.frame.internal.FrameCipher;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryGrant;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Checks a frame's proofs and recovers its message. Immutable and safe to share.
 *
 * <p>It ignores lifetimes and remembers no frame, so a stored one opens any number of times; servers add those checks.
 * Opening may block if a key is in a hardware module or the trust store asks an OCSP responder.
 */
public final class FrameOpener {
    private static final FrameOpener DEFAULTS = builder().build();

    private final int maxMessageSize;
    private final byte @Nullable [] salt;
    private final Security security;
    private final Clock clock;
    private final boolean atSigningTime;

    private FrameOpener(Builder builder) {
        this.maxMessageSize = builder.maxMessageSize;
        this.security = builder.security;
        this.salt = builder.salt != null
                ? builder.salt
                : security.integritySalt().map(SharedKey::insecureBytes).orElse(null);
        this.clock = builder.clock;
        this.atSigningTime = builder.atSigningTime;
    }

    /** Returns an opener with the default limit, no keys and no trust. */
    public static FrameOpener defaults() {
        return DEFAULTS;
    }

    /** Returns a builder. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Verifies the signature and frame integrity, which takes no secret.
     *
     * @throws FrameException saying which failed
     */
    public Provenance verify(Frame frame) {
        Provenance provenance = Provenance.NONE;
        if (frame.signature != null) {
            Instant at = atSigningTime ? Instant.ofEpochMilli(frame.order()) : clock.instant();
            provenance = FrameSignatures.verify(frame, frame.signature, security, at);
            if (isStrictAbout(frame) && !provenance.forms.strict()) {
                throw new FrameException(
                        Fault.BAD_SIGNATURE,
                        "This end is strict, and the signature is not canonical; upgrade its sender");
            }
        }
        DigestInfo stated = frame.integrity;
        if (stated != null
                && !stated.matches(FrameFormat.prefixDigest(algorithmOf(stated), frame.der(), frame.headerEnd()))) {
            throw new FrameException(Fault.FRAME_MISMATCH, "The version and metadata do not match their digest");
        }
        return provenance;
    }

    /**
     * {@linkplain #verify Verifies} the frame, then decrypts, inflates and checks its message, each where that applies.
     *
     * @throws FrameException saying which step failed
     */
    public OpenedFrame open(Frame frame) {
        return open(frame, verify(frame), MemoryGrant.ANY);
    }

    OpenedFrame open(Frame frame, Provenance verified, MemoryGrant memory) {
        FrameCipher.Decryption decryption = prepare(frame, verified, memory);
        return unpack(frame, verified, decryption == null ? null : decrypt(decryption, decryption.askNow()), memory);
    }

    /** Opens on this thread, unless the key is asynchronous: the rest then runs on {@code executor}. It may also throw. */
    CompletableFuture<OpenedFrame> openAsync(Frame frame, Provenance verified, MemoryGrant memory, Executor executor) {
        FrameCipher.Decryption decryption = prepare(frame, verified, memory);
        if (decryption == null) {
            return CompletableFuture.completedFuture(unpack(frame, verified, null, memory));
        }
        return Futures.resumeOn(executor, decryption.askLater().get())
                .thenApply(secret -> unpack(frame, verified, decrypt(decryption, secret), memory));
    }

    private OpenedFrame unpack(
            Frame frame, Provenance verified, FrameCipher.@Nullable Decrypted decrypted, MemoryGrant memory) {
        if (decrypted != null && !decrypted.coversMetadata() && verified.claimed.isEmpty() && isStrictAbout(frame)) {
            throw new FrameException(
                    Fault.WRONG_ALGORITHM,
                    "This end is strict, and neither a signature nor the cipher covers the frame's metadata; set its sender to send strict");
        }
        Slice message = decrypted == null ? frame.transmitted() : Slice.of(decrypted.plaintext());
        Compactness marker = frame.metadata.compactness();
        if (marker != null) {
            message = Compressors.inflate(marker.validated(), message, maxMessageSize, memory);
        } else if (message.length() > maxMessageSize) {
            throw new FrameException(
                    Fault.TOO_LARGE,
                    "The message has " + message.length() + " bytes but the limit is " + maxMessageSize
                            + "; send less or raise max-message-size");
        }
        DigestInfo stated = frame.metadata.integrity();
        if (stated != null) {
            byte[] salts = Sealing.joinSalts(decrypted == null ? null : decrypted.integritySalt(), salt);
            if (!stated.matches(frame.dialect.messageDigest(algorithmOf(stated), salts, message))) {
                throw new FrameException(Fault.MESSAGE_MISMATCH, "The message does not match its digest");
            }
        }
        return decrypted == null
                ? new OpenedFrame(frame, verified, security, null, message)
                : new OpenedFrame(frame, verified.with(decrypted), security, decrypted.sharedKey(), message);
    }

    private FrameCipher.@Nullable Decryption prepare(Frame frame, Provenance verified, MemoryGrant memory) {
        byte[] confidentiality = frame.metadata.confidentiality();
        if (confidentiality == null) {
            return null;
        }
        if (!memory.tryReserve(frame.transmitted().length())) {
            throw new FrameException(Fault.NO_ROOM, "No memory is free to decrypt the message");
        }
        X509Certificate signer = verified.claimed.isEmpty() ? null : verified.claimed.get(0);
        FrameCipher.Context context = new FrameCipher.Context(frame.id(), frame.order(), frame.isCompressed(), signer);
        try {
            return frame.dialect
                    .cipher()
                    .prepare(
                            confidentiality,
                            frame.transmitted(),
                            security,
                            context,
                            () -> FrameFormat.allButMessage(frame));
        } catch (GeneralSecurityException | DerException e) {
            throw undecryptable();
        }
    }

    private static FrameCipher.Decrypted decrypt(FrameCipher.Decryption decryption, SecretRequest.Answer secret) {
        try {
            return decryption.opening().open(secret.get());
        } catch (GeneralSecurityException | DerException e) {
            throw undecryptable();
        } catch (KeyUnavailableException e) {
            FrameException fault = new FrameException(Fault.KEY_UNAVAILABLE, KeyUnavailableException.REASON);
            fault.initCause(e);
            throw fault;
        }
    }

    private static FrameException undecryptable() {
        return new FrameException(
                Fault.UNDECRYPTABLE, "The message does not decrypt: it or its id, order or signer has been changed");
    }

    /** An archive holds frames from before there were strict forms, and other dialects have none. */
    private boolean isStrictAbout(Frame frame) {
        return security.isStrict() && !atSigningTime && frame.dialect.bindsPurpose();
    }

    DigestAlgorithm algorithmOf(DigestInfo digest) {
        return Allowed.require(DigestAlgorithm.of(digest.algorithm()), digest.algorithm(), security);
    }

    /** Configures a {@link FrameOpener}. */
    public static final class Builder {
        private int maxMessageSize = 16 * 1024 * 1024;
        private byte @Nullable [] salt;
        private Security security = Security.none();
        private Clock clock = Clock.systemUTC();
        private boolean atSigningTime;

        private Builder() {}

        /** Sets the keys that decrypt, the trust store for signers, and the algorithms allowed. */
        public Builder security(Security security) {
            this.security = requireNonNull(security, "security");
            return this;
        }

        /** Sets the most bytes a message may have once inflated. The default is 16 MiB. */
        public Builder maxMessageSize(int bytes) {
            if (bytes < 1) {
                throw new IllegalArgumentException("maxMessageSize is " + bytes + " but must be positive");
            }
            this.maxMessageSize = bytes;
            return this;
        }

        /** Sets the salt that senders used for message integrity. Unsalted digests then no longer match. */
        public Builder salt(byte[] salt) {
            this.salt = FrameBuilder.checkedSalt(salt);
            return this;
        }

        /** Sets the clock by which signers' certificates must be valid. */
        public Builder clock(Clock clock) {
            this.clock = requireNonNull(clock, "clock");
            return this;
        }

        /**
         * Judges a signer's certificate at the frame's order rather than now, so that frames outlive it. The order is
         * the signer's own claim, so use this only on frames whose age is otherwise known, such as those in an archive.
         * Such an opener is never {@linkplain Security.Builder#strict strict}, so that older frames still open.
         */
        public Builder atSigningTime() {
            this.atSigningTime = true;
            return this;
        }

        /** Builds the opener. */
        public FrameOpener build() {
            return new FrameOpener(this);
        }
    }
}
