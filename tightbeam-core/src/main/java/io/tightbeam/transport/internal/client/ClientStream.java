package io.tightbeam.transport.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.OutboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.streams.Decoder;
import io.tightbeam.transport.internal.streams.FrameDecoder;
import io.tightbeam.transport.internal.streams.Incoming;
import io.tightbeam.transport.internal.streams.Outgoing;
import io.tightbeam.transport.internal.streams.StreamChain;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One streaming or duplex call. It is never retried, since a publisher cannot be rewound. */
public final class ClientStream<Q, R> extends CallSteps<Q, R> implements Incoming.Listener {
    private static final Outcome ACCEPTED_UNSEEN = Outcome.failed(
            Status.UNAUTHORIZED,
            "The stream was accepted before its first frame was sent; a strict client needs an answer to one");

    private final Frame opening;
    private final StreamChain sent = new StreamChain();
    private final Outgoing<Q> body;

    /** Set if the requests are signed. */
    private final @Nullable StreamSigner signer;

    private final CompletableFuture<R> result = new CompletableFuture<>();
    private final AtomicBoolean observersTold = new AtomicBoolean();

    /** Set for a duplex call. */
    private @Nullable Incoming<R> replies;

    private volatile @Nullable OutboundCall attempt;
    private volatile @Nullable CallException replyFault;
    private volatile @Nullable Frame refused;
    private volatile boolean cancelled;

    /** Set once the application has published all its requests. */
    private volatile boolean published;

    public ClientStream(CallPlan<Q, R> plan, Flow.Publisher<? extends Q> requests, Deadline deadline) {
        super(plan, deadline);
        check(plan, requests);
        this.opening = Frames.opening(settings.dialect());
        Outgoing.Encoder<? super Q> encoder = isBytes(plan.requestType()) ? Outgoing.BYTES : new Requests();
        this.signer = plan.keys().signs(plan.requestType(), plan.replyType()) ? new StreamSigner(plan.keys()) : null;
        this.body = new Outgoing<>(requests, encoder, executorFor(plan.requestType()));
    }

    /** Throws if the plan's types cannot be streamed. */
    public static void check(CallPlan<?, ?> plan, Flow.Publisher<?> requests) {
        requireNonNull(requests, "requests");
        MessageType<?> replyType = plan.replyType();
        if (isBytes(plan.requestType())
                && replyType != null
                && replyType.demands().needsKeys()) {
            throw new IllegalStateException(
                    replyType.name() + " must answer a frame, and a stream of bytes has none; stream messages instead");
        }
    }

    public CompletableFuture<R> stream() {
        result.whenComplete((value, failure) -> {
            if (result.isCancelled()) {
                onCancel();
            }
        });
        start();
        return result;
    }

    /** Throws if the plan's types cannot be streamed in both directions. */
    public static void checkDuplex(CallPlan<?, ?> plan, Flow.Publisher<?> requests) {
        check(plan, requests);
        if (plan.client().settings.isStrict()
                && isBytes(plan.replyType())
                && plan.keys().signs(plan.requestType(), null)) {
            throw new IllegalStateException(
                    "A strict client needs signed answers to signed requests, and a stream of bytes has no signatures; stream messages instead");
        }
    }

    public void duplex(Flow.Subscriber<? super R> subscriber) {
        replies = new Incoming<>(decoder(), executorFor(plan.replyType()), this);
        replies.subscribe(subscriber);
        start();
    }

    private void start() {
        observe();
        Outcome refusal = policies.judge(plan, opening, List.of());
        if (refusal == null) {
            refusal = beginPreparing();
        }
        if (refusal != null) {
            onEnded(refusal, null, null);
        } else {
            intercept(opening, FrameInterceptor.Kind.STREAM);
        }
    }

    @Override
    void transmit() {
        Incoming<R> duplex = replies;
        OutboundStreams streams = duplex == null
                ? new OutboundStreams(CallKind.STREAMING, body, chunks -> {})
                : new OutboundStreams(CallKind.DUPLEX, body, chunks -> duplex.drawFrom(chunks, false));
        OutboundCall call = new OutboundCall(plan.servlet(), opening, deadline, context, this::onEnded, streams);
        attempt = call;
        if (cancelled) {
            call.cancel();
        }
        plan.client().channel.send(call);
        endPreparing();
    }

    private void onEnded(Outcome told, @Nullable Frame reply, @Nullable Peer from) {
        Frame first = sent.first();
        // Frames that the application builds may yet turn out to be signed.
        boolean undecided = settings.isStrict() && plan.requestType() == null && first == null && !published;
        Outcome ended = undecided && told.isAccepted()
                ? ACCEPTED_UNSEEN
                : believed(told, signer != null || (first != null && first.isSigned()), attempt, from);
        peer = from != null ? from : peer;
        CallException fault = replyFault;
        if (replies == null) {
            Callbacks.execute(() -> conclude(explain(ended), reply));
        } else {
            conclude(fault != null ? Outcome.of(fault) : explain(ended), null);
        }
    }

    /** Seals the requests. Those that it signs are linked and, if the client sends strict, given a signed end. */
    private final class Requests implements Outgoing.Encoder<Q> {
        @Override
        public Supplier<CompletableFuture<byte[]>> take(Q request) {
            MessageType<Q> type = plan.requestType();
            Supplier<CompletableFuture<Frame>> seal = type == null
                    ? () -> CompletableFuture.completedFuture(sent.add((Frame) request))
                    : sent.extend(
                            RequestWriter.fill(newFrame(), plan, request, deadline),
                            signer != null,
                            ClientStream.this::resume);
            Outcome unwelcome = policies.screen(plan.options().receptors(), request);
            return () -> unwelcome != null
                    ? CompletableFuture.failedFuture(unwelcome.toException())
                    : seal.get().thenCompose(ClientStream.this::release);
        }

        @Override
        public @Nullable CompletableFuture<byte[]> end() {
            published = true;
            boolean ends = (signer != null || hasSigned(sent.last()))
                    && settings.security().sendsStrict()
                    && settings.dialect().frames().bindsPurpose();
            return ends ? sent.finish(newFrame(), ClientStream.this::resume) : null;
        }

        /** Returns whether a frame that the application built has this client's own signature. */
        private boolean hasSigned(@Nullable Frame frame) {
            SignerInfo signature = frame == null ? null : FrameAccess.get().signature(frame);
            return signature != null
                    && settings.security()
                            .identity()
                            .filter(own -> Certificates.isNamedBy(own.certificate(), signature.signerId()))
                            .isPresent();
        }

        private FrameBuilder newFrame() {
            return signer == null ? plan.keys().frame() : signer.frame();
        }
    }

    /** Returns a request's bytes once the gates and the interceptors have let it pass. */
    private CompletableFuture<byte[]> release(Frame frame) {
        Outcome refusal = policies.judge(plan, frame, plan.options().receptors());
        if (refusal != null) {
            refused = frame;
            throw refusal.toException();
        }
        return pass(
                frame, FrameInterceptor.Kind.STREAM_REQUEST, FrameAccess.get().der(frame));
    }

    private <T> CompletableFuture<T> pass(Frame frame, FrameInterceptor.Kind kind, T item) {
        if (settings.interceptors().isEmpty()) {
            return CompletableFuture.completedFuture(item);
        }
        return interceptFrame(frame, kind).thenApply(verdict -> {
            if (!verdict.isAccepted()) {
                refused = kind == FrameInterceptor.Kind.STREAM_REQUEST ? frame : null;
                throw Outcome.of(verdict).mayHaveRun().toException();
            }
            return item;
        });
    }

    @SuppressWarnings("unchecked")
    private Decoder<R> decoder() {
        if (isBytes(plan.replyType())) {
            return (Decoder<R>) Decoder.bytes();
        }
        MemoryBudget memory = new MemoryBudget(settings.limits().maxConnectionMemory(), null);
        return new FrameDecoder<>(
                settings.dialect(),
                settings.limits(),
                memory,
                new StreamedReplyReader<>(
                        this,
                        () -> Objects.requireNonNullElse(sent.first(), opening),
                        (frame, value) -> pass(frame, FrameInterceptor.Kind.STREAM_REPLY, value)));
    }

    /** A request that fails at this end cancels the call, and its failure is then the reason. */
    private Outcome explain(Outcome ended) {
        Throwable own = body.failure();
        if (own == null || ended.status() != Status.CANCELLED) {
            return ended;
        }
        if (own instanceof KeyUnavailableException) {
            return RequestWriter.explain(own).mayHaveRun();
        }
        return own instanceof CallException refusal
                ? new Outcome(refusal.status(), refusal.reason(), false, own)
                : new Outcome(Status.CANCELLED, "The request publisher failed", false, own);
    }

    /** A streaming call's reply names the last request, and so confirms that the whole of a signed stream arrived. */
    @Override
    @Nullable
    Frame answered() {
        return replies != null ? null : Objects.requireNonNullElse(sent.last(), opening);
    }

    @Override
    @Nullable
    Frame refusedFrame() {
        return refused;
    }

    @Override
    @SuppressWarnings("NullAway") // A Void reply is null.
    void deliver(@Nullable R value, @Nullable CallException failure) {
        if (replies != null) {
            replies.end(failure);
        } else if (failure == null) {
            result.complete(value);
        } else {
            result.completeExceptionally(failure);
        }
    }

    /** A reply can be refused after the server has ended the call, so observers may be told from two places. */
    @Override
    void tellObservers(CallException failure) {
        if (!observersTold.getAndSet(true)) {
            super.tellObservers(failure);
        }
    }

    @Override
    public Throwable onFault(Throwable fault) {
        CallException failure = ReplyReader.explain(fault);
        replyFault = failure;
        tellObservers(failure);
        onCancel();
        return failure;
    }

    @Override
    public void onCancel() {
        cancelled = true;
        abandonInterceptors();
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
