package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.OutboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.streams.Decoder;
import io.tightbeam.transport.internal.streams.FrameDecoder;
import io.tightbeam.transport.internal.streams.Incoming;
import io.tightbeam.transport.internal.streams.Outgoing;
import io.tightbeam.transport.internal.streams.StreamChain;
import io.tightbeam.transport.internal.wire.Frames;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One streaming or duplex call. It is never retried, since a publisher cannot be rewound. */
final class ClientStream<Q, R> extends CallSteps<Q, R> implements Incoming.Listener {
    private final Frame opening;
    private final StreamChain sent = new StreamChain();
    private final Outgoing<Q> body;
    private volatile @Nullable OutboundCall attempt;
    private volatile @Nullable CallException replyFault;
    private volatile boolean cancelled;
    private volatile @Nullable Identity firstSigner;
    private volatile @Nullable Identity signer;

    ClientStream(ServletRef<Q, R> ref, Flow.Publisher<? extends Q> requests, Deadline deadline) {
        super(ref, deadline);
        check(ref, requests);
        this.opening = Frames.opening(settings.dialect());
        this.body = new Outgoing<>(requests, this::encode, executorFor(ref.requestType));
    }

    static void check(ServletRef<?, ?> ref, Flow.Publisher<?> requests) {
        requireNonNull(requests, "requests");
        if (isBytes(ref.requestType)
                && ref.replyType != null
                && ref.replyType.demands().needsKeys()) {
            throw new IllegalStateException(ref.replyClass.getSimpleName()
                    + " must answer a frame, and a stream of bytes has none; stream messages instead");
        }
    }

    CompletableFuture<R> stream() {
        CompletableFuture<R> result = new CompletableFuture<>();
        result.whenComplete((value, failure) -> {
            if (result.isCancelled()) {
                onCancel();
            }
        });
        // The reply names the last request, and so vouches that the whole of a signed stream arrived.
        start(
                CallKind.STREAMING,
                replies -> {},
                (outcome, reply, from) -> Callbacks.execute(() -> {
                    peer = from != null ? from : peer;
                    settle(result, explain(outcome), reply, Objects.requireNonNullElse(sent.last(), opening));
                }));
        return result;
    }

    void duplex(Flow.Subscriber<? super R> subscriber) {
        Incoming<R> replies = new Incoming<>(decoder(), executorFor(ref.replyType), this);
        replies.subscribe(subscriber);
        start(CallKind.DUPLEX, chunks -> replies.drawFrom(chunks, false), (ended, reply, from) -> {
            CallException failure = replyFault != null || ended.isAccepted()
                    ? replyFault
                    : explain(ended).toException();
            Observations.stop(observation, failure == null ? Status.ACCEPTED : failure.status(), failure);
            replies.end(failure);
        });
    }

    private void start(CallKind kind, Consumer<Flow.Publisher<byte[]>> replies, OutboundCall.Completion completion) {
        observe();
        Outcome refusal = judge(null, opening);
        if (refusal != null) {
            completion.complete(refusal, null, null);
            return;
        }
        OutboundCall call = new OutboundCall(
                ref.servlet, opening, deadline, context, completion, new OutboundStreams(kind, body, replies));
        attempt = call;
        if (cancelled) {
            call.cancel();
        }
        ref.client.channel.send(call);
    }

    private byte[] encode(Q request) {
        MessageType<Q> type = ref.requestType;
        if (isBytes(type)) {
            return Outgoing.bytesOf((ByteBuffer) request);
        }
        Frame frame = type == null ? sent.add((Frame) request) : sent.extend(draft(type, request), type);
        Outcome refusal = judge(request, frame);
        if (refusal != null) {
            throw new CallException(refusal.status(), refusal.reason(), false, refusal.cause());
        }
        return FrameAccess.get().der(frame);
    }

    /** A stream has one signer, so it follows a renewal but keeps its key when a reload makes the client another party. */
    @Override
    FrameBuilder newFrame(MessageType<Q> type) {
        FrameBuilder builder = super.newFrame(type);
        Identity current = settings.security().identity().orElse(null);
        if (current == null
                || !(type.demands().nonRepudiable() || (expectsSecrets() && settings.sharedKey() == null))) {
            return builder;
        }
        Identity first = Objects.requireNonNullElse(firstSigner, current);
        firstSigner = first;
        if (first.equals(current) || Certificates.sameParty(first.certificate(), current.certificate())) {
            signer = current;
        }
        return current.equals(signer) ? builder : builder.sign(requireNonNull(signer));
    }

    @SuppressWarnings("unchecked")
    private Decoder<R> decoder() {
        if (isBytes(ref.replyType)) {
            return (Decoder<R>) Decoder.bytes();
        }
        StreamChain received = new StreamChain();
        MemoryBudget memory = new MemoryBudget(settings.limits().maxConnectionMemory(), null);
        return new FrameDecoder<>(settings.dialect(), settings.limits(), memory, (frame, grant) -> {
            R value = open(frame, Objects.requireNonNullElse(sent.first(), opening));
            received.check(frame, ref.replyType);
            return value;
        });
    }

    /** A request publisher that fails cancels the call, and its failure is the reason. */
    private Outcome explain(Outcome ended) {
        Throwable own = body.failure();
        if (own == null || ended.status() != Status.CANCELLED) {
            return ended;
        }
        return own instanceof CallException refusal
                ? new Outcome(refusal.status(), refusal.reason(), false, own)
                : new Outcome(Status.CANCELLED, "The request publisher failed", false, own);
    }

    @Override
    public Throwable onFault(Throwable fault) {
        CallException failure = replyFailure(fault);
        replyFault = failure;
        onCancel();
        return failure;
    }

    @Override
    public void onCancel() {
        cancelled = true;
        OutboundCall call = attempt;
        if (call != null) {
            call.cancel();
        }
    }

    /** Frames may be costly to build or open, so only bytes ever stay on the event loop. */
    private Executor executorFor(@Nullable MessageType<?> type) {
        return settings.nonBlocking() && isBytes(type) ? Runnable::run : Callbacks::execute;
    }

    private static boolean isBytes(@Nullable MessageType<?> type) {
        return type != null && type.isBytes();
    }
}
