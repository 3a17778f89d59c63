package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.internal.util.MemoryLease;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.internal.call.InboundCall;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One received frame, with what the stages have found out about it so far. It also holds the keys for its reply. */
final class Request implements FrameKeys, Supplier<MemoryLease> {
    final Frame frame;
    final FrameInterceptor.Kind kind;

    /** Asked before the message is decrypted or inflated. */
    final MemoryGrant memory;

    /** Set by {@link VerifyStage}, and completed by {@link OpenStage}. */
    @Nullable
    Provenance provenance;

    /** Set by {@link OpenStage}, unless a servlet of raw frames lacks the key. */
    @Nullable
    OpenedFrame opened;

    /** Why {@link #opened} is not set, in that case. */
    @Nullable
    FrameException unreadable;

    /** Set by {@link OpenStage}: the decoded message, or the frame itself for a servlet of raw frames. A stream does not keep it. */
    @Nullable
    Object message;

    /** Set by {@link HandlerStage}: what the handler returned, if anything. */
    @Nullable
    Object result;

    /** The fault for which the frame was refused, if it was. */
    @Nullable
    FrameException fault;

    /** Set in a copy {@linkplain #withoutMessage() without the message}. */
    private @Nullable EncryptionKey replyKey;

    private boolean hadMessage;
    private final Route route;
    private final InboundCall inbound;

    /** The memory of the decoded message, if that is more than a little. */
    private volatile @Nullable MemoryLease decoded;

    Request(Route route, InboundCall inbound, Frame frame, FrameInterceptor.Kind kind, MemoryGrant memory) {
        this.route = route;
        this.inbound = inbound;
        this.frame = frame;
        this.kind = kind;
        this.memory = memory;
    }

    /** Returns who signed the frame, once that has been verified. */
    Optional<X509Certificate> signer() {
        return provenance == null ? Optional.empty() : provenance.signer();
    }

    /** Returns whom the verified signer stands for. */
    Optional<Party> party() {
        return provenance == null ? Optional.empty() : provenance.party();
    }

    /** Returns whether the sender takes no answer that is not signed. */
    boolean wantsSignedAnswer() {
        return provenance != null && FrameAccess.get().forms(provenance).wantsSignedAnswer();
    }

    @Override
    public boolean peerReadsStrict() {
        return provenance != null && FrameAccess.get().forms(provenance).strict();
    }

    /** Takes what the signature or the encryption says, and throws unless that is a request to this servlet. */
    void accept(Provenance claims) {
        provenance = claims;
        if (claims.isReply()) {
            throw new FrameException(FrameException.Fault.MISDIRECTED, "The frame is a reply, not a request");
        }
        if (!claims.servlet().orElse(servletName()).equals(servletName())) {
            throw new FrameException(FrameException.Fault.MISDIRECTED, "The frame is meant for another servlet");
        }
    }

    /** Returns the lease for the decoded message. */
    @Override
    public synchronized MemoryLease get() {
        if (decoded == null) {
            decoded = route.server.decoded().lease(inbound.caller());
        }
        return decoded;
    }

    /** Gives back the memory of the decoded message, which is the application's from now on. */
    void release() {
        if (opened != null) {
            FrameAccess.get().countAgainst(opened, null);
        }
        MemoryLease held = decoded;
        if (held != null) {
            held.close();
        }
    }

    boolean wasOpened() {
        return opened != null || unreadable != null;
    }

    /** Returns a copy with all that a reply needs, and without the plaintext. */
    Request withoutMessage() {
        Request copy = new Request(route, inbound, frame, kind, memory);
        copy.provenance = provenance;
        copy.replyKey = encryptionKey();
        copy.hadMessage = wasOpened();
        return copy;
    }

    boolean hadMessage() {
        return hadMessage || wasOpened();
    }

    /** Returns the bytes that the frame and its plaintext take. */
    long size() {
        boolean copied = opened != null && (frame.isCompressed() || frame.isConfidential());
        return (long) frame.size() + (copied ? FrameAccess.get().messageLength(requireNonNull(opened)) : 0);
    }

    OpenedFrame opened() {
        if (opened == null) {
            throw requireNonNull(unreadable);
        }
        return opened;
    }

    @Override
    public Security security() {
        return route.server.security();
    }

    @Override
    public @Nullable EncryptionKey encryptionKey() {
        return opened == null ? replyKey : FrameAccess.get().replyKey(opened);
    }

    @Override
    public String servletName() {
        return route.servlet.name();
    }

    @Override
    public Frame request() {
        return frame;
    }
}
