package io.tightbeam.frame;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryLease;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A frame whose proofs have held, with its plaintext message. */
public final class OpenedFrame {
    private final Frame frame;
    private final Provenance provenance;
    private final Security security;
    private final @Nullable SharedKey sharedKey;
    private final Slice plaintext;

    /** Set while a server's call pays for what is decoded. */
    volatile @Nullable Supplier<MemoryLease> memory;

    OpenedFrame(Frame frame, Provenance provenance, Security security, @Nullable SharedKey sharedKey, Slice plaintext) {
        this.frame = frame;
        this.provenance = provenance;
        this.security = security;
        this.sharedKey = sharedKey;
        this.plaintext = plaintext;
    }

    /** Returns the frame as it was received. */
    public Frame frame() {
        return frame;
    }

    /** Returns who signed the frame and what it is for. */
    public Provenance provenance() {
        return provenance;
    }

    /** Returns a copy of the plaintext message. */
    public byte[] messageBytes() {
        return plaintext.copy();
    }

    /**
     * Decodes the message.
     *
     * @throws FrameException if the frame falls short of what {@code type} demands, or the message is not of that type or
     *     has too many values for the memory
     */
    public <T> T message(Class<T> type) {
        return decode(MessageType.of(type));
    }

    int messageLength() {
        return plaintext.length();
    }

    <T> T decode(MessageType<T> type) {
        checkDemands(type.demands(), type.name());
        Supplier<MemoryLease> payer = memory;
        return payer == null ? type.decode(plaintext) : type.decode(plaintext, payer);
    }

    void checkDemands(Demands demands, String typeName) {
        demands.check(frame, typeName);
        if (demands.nonRepudiable() && provenance.signer().isEmpty()) {
            throw new FrameException(
                    FrameException.Fault.UNTRUSTED_SIGNER,
                    typeName + " demands a signature, and no trust store says who may sign");
        }
        Profile bound = demands.profile(security);
        if (bound != null && !keepsTo(bound)) {
            throw new FrameException(
                    FrameException.Fault.WRONG_ALGORITHM,
                    typeName + " demands the algorithms of profile '" + bound + "': " + bound.algorithms());
        }
    }

    private boolean keepsTo(Profile profile) {
        return List.of(profile.digest(), profile.aead(), profile.signature()).containsAll(provenance.algorithms)
                && Stream.of(frame.messageIntegrity(), frame.frameIntegrity())
                        .flatMap(Optional::stream)
                        .allMatch(digest ->
                                digest.algorithm().equals(profile.digest().oid()));
    }

    /** Returns whom a confidential reply goes to: the holders of this frame's shared key, or else its signer. */
    @Nullable
    EncryptionKey replyKey() {
        if (sharedKey != null) {
            return new EncryptionKey.Shared(sharedKey);
        }
        if (frame.signature == null || provenance.claimed.isEmpty()) {
            return null;
        }
        X509Certificate certificate =
                FrameSignatures.replyCertificate(frame.signature, provenance.claimed.get(0), security);
        return certificate == null ? null : new EncryptionKey.Recipient(certificate);
    }

    @Override
    public String toString() {
        return "Opened" + frame;
    }
}
