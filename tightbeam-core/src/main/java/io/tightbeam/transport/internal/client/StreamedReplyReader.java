package io.tightbeam.transport.internal.client;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.transport.internal.streams.FrameDecoder;
import io.tightbeam.transport.internal.streams.StreamChain;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the replies of a duplex call, each checked like a unary one and against the one before. */
final class StreamedReplyReader<R> implements FrameDecoder.Reader<R> {
    private final CallSteps<?, R> call;
    private final Supplier<Frame> answered;
    private final BiFunction<Frame, R, CompletableFuture<R>> intercept;
    private final StreamChain received = new StreamChain();

    /** Whether a strict client has read a signed reply, although no type demands that. */
    private boolean begunSigned;

    /** {@code answered} gives the request that replies name, and {@code intercept} runs the frame interceptors. */
    StreamedReplyReader(
            CallSteps<?, R> call, Supplier<Frame> answered, BiFunction<Frame, R, CompletableFuture<R>> intercept) {
        this.call = call;
        this.answered = answered;
        this.intercept = intercept;
    }

    @Override
    public CompletableFuture<@Nullable R> read(Frame frame, MemoryGrant memory) {
        if (Control.of(frame) != null) {
            // A client that verifies no reply has no use for the end either.
            if (isVerified()) {
                ReplyReader.verify(call.plan, call.policies, frame, answered.get(), Control.END_OF_STREAM);
                received.check(frame, true);
            }
            return CompletableFuture.completedFuture(null);
        }
        return ReplyReader.read(call.plan, call.policies, frame, answered.get())
                .thenCompose(value -> {
                    begunSigned |= call.settings.isStrict() && isVerified() && frame.isSigned();
                    received.check(frame, isSigned());
                    return intercept.apply(frame, value);
                })
                .thenApply(value -> value);
    }

    @Override
    public void end() {
        if (call.settings.isStrict() && isSigned()) {
            received.requireEnd();
        }
    }

    private boolean isVerified() {
        return ReplyReader.mustBeSigned(call.plan, answered.get())
                || (call.plan.replyClass() != Frame.class
                        && call.settings.security().signerTrustStore().isPresent());
    }

    private boolean isSigned() {
        return MessageType.isSigned(call.plan.replyType())
                || ReplyReader.mustBeSigned(call.plan, answered.get())
                || begunSigned;
    }
}
