package io.tightbeam.transport.internal.call;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Peer;
import java.security.cert.X509Certificate;
import java.util.Optional;

/** What a frame interceptor is shown. */
public record InterceptedCall(
        CallInfo call, Frame frame, FrameInterceptor.Kind kind, Optional<X509Certificate> signer, boolean isRelayed)
        implements FrameInterceptor.Call {
    /** Describes a frame that is not a verified or relayed request. */
    public InterceptedCall(CallInfo call, Frame frame, FrameInterceptor.Kind kind) {
        this(call, frame, kind, Optional.empty(), false);
    }

    boolean isWholeCall() {
        return kind == FrameInterceptor.Kind.UNARY || kind == FrameInterceptor.Kind.STREAM;
    }

    @Override
    public String servlet() {
        return call.servlet();
    }

    @Override
    public Peer peer() {
        return call.peer();
    }

    @Override
    public Deadline deadline() {
        return call.deadline();
    }

    @Override
    public String toString() {
        return "Call[" + kind + ", " + frame + "]";
    }
}
