package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.MemoryGrant;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.internal.observe.CallTrace;
import io.tightbeam.transport.internal.wire.Frames;
import java.security.cert.X509Certificate;
import org.jspecify.annotations.Nullable;

/** A request's frame taken through its checks, and the keys with which to answer it. */
public final class OpenedRequest<Q> implements FrameKeys {
    public static final String NO_REPLY_KEY =
            "The reply is confidential, so the request must use a shared key or be signed by a key that can decrypt";

    private final ServerContext server;
    private final ServletSpec<Q, ?> servlet;
    private final Frame frame;
    private final Provenance provenance;
    private final @Nullable OpenedFrame opened;
    private final @Nullable FrameException sealed;

    /** The decoded message, or the frame itself for a servlet of raw frames. */
    final Q message;

    /** Opens {@code frame}, or throws {@link FrameException}. Nothing is remembered until {@link #commit}. */
    OpenedRequest(
            ServerContext server,
            ServletSpec<Q, ?> servlet,
            Frame frame,
            MemoryGrant memory,
            @Nullable CallTrace trace) {
        this.server = server;
        this.servlet = servlet;
        this.frame = frame;
        MessageType<Q> type = servlet.requestType();
        if (type != null) {
            type.checkDemands(frame);
        }
        Provenance verified = server.opener().verify(frame);
        if (trace != null) {
            trace.verified(frame);
        }
        checkPurpose(verified);
        Frames.checkLifetime(frame, server.clock());
        if (verified.signer().isPresent() || servlet.replayChecked()) {
            server.replays().checkFresh(frame);
        }
        OpenedFrame readable = null;
        FrameException unreadable = null;
        try {
            readable = FrameAccess.get().open(server.opener(), frame, verified, memory);
            if (trace != null) {
                trace.opened(frame);
            }
        } catch (FrameException e) {
            // A servlet of raw frames may well store or forward what it cannot read.
            if (type != null || e.fault() != Fault.NO_KEY) {
                throw e;
            }
            unreadable = e;
        }
        this.opened = readable;
        this.sealed = unreadable;
        this.provenance = readable != null ? checkPurpose(readable.provenance()) : verified;
        this.message = type == null
                ? servlet.requestClass().cast(frame)
                : FrameAccess.get().decode(opened(), type);
        MessageType<?> replyType = servlet.replyType();
        if (replyType != null && replyType.demands().confidential() && encryptionKey() == null) {
            throw new FrameException(Fault.UNSIGNED, NO_REPLY_KEY);
        }
    }

    private Provenance checkPurpose(Provenance claims) {
        if (claims.isReply()) {
            throw new FrameException(Fault.MISDIRECTED, "The frame is a reply, not a request");
        }
        if (!claims.servlet().orElse(servlet.name()).equals(servlet.name())) {
            throw new FrameException(Fault.MISDIRECTED, "The frame is meant for another servlet");
        }
        return claims;
    }

    /** Remembers the frame as handled, or throws if it was before. It comes last, so a refused frame may come again. */
    void commit(@Nullable OrderTracker orders) {
        X509Certificate signer = provenance.signer().orElse(null);
        if (servlet.replayChecked() || (signer != null && !servlet.idempotent())) {
            server.replays().remember(frame, signer);
        }
        if (orders != null) {
            orders.advance(frame, signer);
        }
    }

    OpenedFrame opened() {
        if (opened == null) {
            throw requireNonNull(sealed);
        }
        return opened;
    }

    Provenance provenance() {
        return provenance;
    }

    @Override
    public Security security() {
        return server.security();
    }

    @Override
    public @Nullable EncryptionKey encryptionKey() {
        return opened == null ? null : FrameAccess.get().replyKey(opened);
    }

    @Override
    public String servletName() {
        return servlet.name();
    }

    @Override
    public Frame request() {
        return frame;
    }
}
