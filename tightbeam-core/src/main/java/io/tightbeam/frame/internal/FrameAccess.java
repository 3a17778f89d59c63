package io.tightbeam.frame.internal;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.internal.util.MemoryLease;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets the runtime reach a frame's bytes without the copies that the public API makes. */
public abstract class FrameAccess {
    private static final FrameAccess INSTANCE = Bridges.load(FrameAccess.class, "io.tightbeam.frame.FrameInternals");

    /** Returns the one implementation, which lives beside {@link Frame}. */
    public static FrameAccess get() {
        return INSTANCE;
    }

    /** Returns the frame's own array, which must not be changed. */
    public abstract byte[] der(Frame frame);

    /** Returns the message as transmitted. */
    public abstract Slice message(Frame frame);

    public abstract FrameDialect dialect(Frame frame);

    /** Decodes {@code der} and keeps the array, which must not be changed afterwards. */
    public abstract Frame adopt(byte[] der, FrameDialect dialect);

    /** Returns a builder whose id is that of {@code request} and whose order is the present time. */
    public abstract FrameBuilder replyTo(Frame request, Clock clock, FrameKeys keys);

    /** Returns a builder for the given dialect. */
    public abstract FrameBuilder builder(FrameDialect dialect, Clock clock, FrameKeys keys);

    /** Returns what an untouched {@link #builder} would make of a message whose type {@link MessageType#isPlain()}. */
    public abstract <T> Frame plainRequest(FrameDialect dialect, Clock clock, MessageType<T> type, T message);

    /** Returns what an untouched {@link #replyTo} would make of a message whose type {@link MessageType#isPlain()}. */
    public abstract <T> Frame plainReply(Frame request, Clock clock, MessageType<T> type, T message);

    public abstract <T> void setMessage(FrameBuilder builder, MessageType<T> type, T message);

    /** Encodes the builder's message now, so that changes to the object do not reach a frame that is built later. */
    public abstract void encodeMessage(FrameBuilder builder);

    /** Returns the id that was set on the builder, if one was. It must not be changed. */
    public abstract byte @Nullable [] id(FrameBuilder builder);

    public abstract OpenedFrame open(FrameOpener opener, Frame frame, Provenance verified, MemoryGrant memory);

    /** Like {@link #open}, but does not wait for an asynchronous key: the rest then runs on {@code executor}. It may also throw. */
    public abstract CompletableFuture<OpenedFrame> openAsync(
            FrameOpener opener, Frame frame, Provenance verified, MemoryGrant memory, Executor executor);

    public abstract <T> T decode(OpenedFrame opened, MessageType<T> type);

    /** Returns whether this process made the frame's id up, so that the frame is part of no sequence. */
    public abstract boolean hasFreshId(Frame frame);

    /** Returns the length of the plaintext. */
    public abstract int messageLength(OpenedFrame opened);

    /** Has what is decoded from {@code opened} counted against {@code memory} or, if that is null, the heap's budget. */
    public abstract void countAgainst(OpenedFrame opened, @Nullable Supplier<MemoryLease> memory);

    /** Has the builder apply {@code demands} to message bytes, for a sender that lacks the message's class. */
    public abstract void demand(FrameBuilder builder, Demands demands);

    /** Makes the checks that {@link #decode} makes before it decodes, for a receiver that lacks the class. */
    public abstract void checkDemands(OpenedFrame opened, Demands demands, String typeName);

    /** Returns the frame's signature, unverified. */
    public abstract @Nullable SignerInfo signature(Frame frame);

    /** Returns the chain whose key made the signature, trusted or not; empty if no certificate was found. */
    public abstract List<X509Certificate> claimedChain(Provenance provenance);

    /** Returns which forms the sender of a verified frame uses. */
    public abstract Forms forms(Provenance provenance);

    /** Makes the builder's frame a signed one that has no message. */
    public abstract FrameBuilder control(FrameBuilder builder, Control control);

    /** Returns whom a confidential reply to {@code request} is encrypted for, if anyone. */
    public abstract @Nullable EncryptionKey replyKey(OpenedFrame request);
}
