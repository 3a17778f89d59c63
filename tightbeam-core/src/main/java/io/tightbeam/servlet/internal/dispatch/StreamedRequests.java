package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.streams.Decoder;
import io.tightbeam.transport.internal.streams.FrameDecoder;
import io.tightbeam.transport.internal.streams.Incoming;
import io.tightbeam.transport.internal.streams.Outgoing;
import io.tightbeam.transport.internal.streams.StreamChain;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** The requests of a streaming or duplex call. Each frame has a passage of its own before the handler is given it. */
final class StreamedRequests implements Incoming.Listener, FrameDecoder.Reader<Object> {
    final StreamChain chain = new StreamChain();
    final StreamedReplies replies;

    private final ServerCall call;
    private final InboundStreams streams;
    private final Executor executor;
    private final Incoming<?> requests;

    private final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();

    private long kept;
    private boolean closed;
    private volatile @Nullable Request first;
    private volatile @Nullable Request latest;
    private volatile @Nullable Request refused;
    private volatile @Nullable Outgoing<Object> outgoing;

    /** Why a frame of the stream was refused. That decides the call, whatever the handler makes of it. */
    private volatile @Nullable Outcome refusal;

    /** The first failure in reading the requests. It decides the call too. */
    private volatile @Nullable Throwable fault;

    StreamedRequests(ServerCall call, InboundStreams streams) {
        this.call = call;
        this.streams = streams;
        this.replies = new StreamedReplies(call, this);
        Route route = call.route;
        ServerContext server = call.server;
        boolean bytes = isBytes();
        // Frames may be costly to open or build, so only bytes ever stay on the event loop.
        boolean inline = route.nonBlocking
                && bytes
                && (streams.kind() != CallKind.DUPLEX || route.streamsBytes(route.servlet.replyType()));
        this.executor = inline ? Runnable::run : this::runOnStreamThread;
        this.requests = bytes
                ? new Incoming<>(Decoder.bytes(), executor, this)
                : new Incoming<>(
                        new FrameDecoder<>(server.dialect(), server.limits(), streams.memory(), this), executor, this);
        requests.drawFrom(streams.body(), true);
    }

    private void runOnStreamThread(Runnable task) {
        if (!call.server.streamThreads().offerAdmitted(Priority.NORMAL, () -> call.runScoped(task))) {
            // The server has closed, and all that is left is to tell the subscriber so.
            CompletableFuture.runAsync(task);
        }
    }

    Flow.Publisher<?> publisher() {
        return requests;
    }

    /** Returns the first request that passed its stages, if one has. */
    @Nullable
    Request first() {
        return first;
    }

    /** Returns the last request that passed its stages, if one has. */
    @Nullable
    Request latest() {
        return latest;
    }

    /** Returns the request that ended the stream, if one did. */
    @Nullable
    Request refused() {
        return refused;
    }

    /** Completes once the first request has passed its stages, or the stream has ended without one. */
    CompletableFuture<@Nullable Void> readAhead() {
        return requests.readAhead();
    }

    /** Returns whether {@code request} must name the one before it: if its type is signed, or it is and either end is strict. */
    boolean isLinked(Request request) {
        return hasSignedType() || request.wantsSignedAnswer() || (call.server.isStrict() && request.frame.isSigned());
    }

    private boolean hasSignedType() {
        return MessageType.isSigned(call.route.servlet.requestType());
    }

    @Override
    public void end() {
        Request opener = first;
        boolean signed = hasSignedType() || (opener != null && opener.frame.isSigned());
        if ((signed && call.server.isStrict()) || (opener != null && opener.wantsSignedAnswer())) {
            chain.requireEnd();
        }
    }

    /** Returns whether nothing can be answered before the first request, since that must be signed or be named by replies. */
    boolean needsFirstRequest() {
        MessageType<?> replyType = call.route.servlet.replyType();
        return hasSignedType()
                || (!isBytes() && replyType != null && replyType.demands().needsKeys());
    }

    boolean isBytes() {
        return call.route.streamsBytes(call.route.servlet.requestType());
    }

    @Override
    public CompletableFuture<@Nullable Object> read(Frame frame, MemoryGrant memory) {
        Request request = new Request(call.route, call.inbound, frame, FrameInterceptor.Kind.STREAM_REQUEST, memory);
        boolean isEnd = Control.of(frame) != null;
        Optional.ofNullable(latest).ifPresent(Request::release);
        CompletableFuture<@Nullable Object> message = new CompletableFuture<>();
        Passage.Ending ending = (outcome, reply) -> {
            Object decoded = request.message;
            request.message = null;
            if (outcome.isAccepted()) {
                keep(request, isEnd);
                message.complete(decoded);
            } else {
                request.release();
                refused = request;
                if (call.trace != null && !call.isCancelled()) {
                    call.trace.refused(outcome.status(), request.fault);
                }
                message.completeExceptionally(refuse(outcome));
            }
        };
        Stages stages = call.route.stages;
        new Passage(
                        call,
                        request,
                        call.server.streamThreads(),
                        isEnd ? stages.streamEnd() : stages.streamRequest(),
                        ending)
                .arrive();
        return message;
    }

    /** Keeps the first and the last request, which replies name, and counts the larger of the two against the connection. */
    private synchronized void keep(Request request, boolean isEnd) {
        Request opener = first != null ? first : request.withoutMessage();
        // The end stands in for a request only in a stream that had none, so that the reply has something to name.
        Request last = isEnd && latest != null ? latest : request;
        first = opener;
        latest = last;
        if (closed) {
            request.release();
        } else {
            long size = Math.max(opener.size(), last.size());
            streams.memory().charge(size - kept);
            kept = size;
        }
    }

    private synchronized void forget() {
        closed = true;
        streams.memory().release(kept);
        kept = 0;
        Optional.ofNullable(latest).ifPresent(Request::release);
    }

    /** Notes that a request or a reply was refused, and returns what the handler is told. */
    StatusException refuse(Outcome outcome) {
        refusal = Objects.requireNonNullElse(refusal, outcome.mayHaveRun());
        return new StatusException(outcome.status(), outcome.reason(), outcome.cause());
    }

    @Nullable
    Outcome refusal() {
        return refusal;
    }

    @Override
    public Throwable onFault(Throwable thrown) {
        Throwable told = thrown instanceof FrameException own ? refuse(call.refuse(own, false)) : thrown;
        fault = told;
        // Replies to earlier requests may still be waiting for their signatures, and are sent before the call ends.
        Outgoing<Object> sending = outgoing;
        CompletableFuture<?> flushed = sending == null ? CompletableFuture.completedFuture(null) : sending.flushed();
        flushed.thenRun(() -> result.completeExceptionally(told));
        return told;
    }

    /** Returns the stage of the call's one reply, or of nothing once a duplex call's replies have all been published. */
    CompletionStage<?> follow(@Nullable Object returned) {
        CompletionStage<?> stage =
                returned instanceof CompletionStage<?> given ? given : CompletableFuture.completedFuture(returned);
        CompletionStage<?> ended = streams.kind() == CallKind.DUPLEX ? stage.thenCompose(this::send) : stage;
        ended.whenComplete((value, failure) -> {
            Throwable decisive = fault != null ? fault : failure;
            if (decisive == null) {
                result.complete(value);
            } else {
                result.completeExceptionally(decisive);
            }
        });
        return result;
    }

    private CompletionStage<@Nullable Void> send(@Nullable Object returned) {
        Flow.Publisher<?> publisher =
                (Flow.Publisher<?>) requireNonNull(returned, "A duplex handler must return a publisher");
        boolean bytes = call.route.streamsBytes(call.route.servlet.replyType());
        Outgoing<Object> sending = new Outgoing<>(publisher, bytes ? Outgoing.BYTES : replies, executor);
        outgoing = sending;
        return streams.send(sending);
    }

    /** Frees what the requests hold, and tells a subscriber that is still waiting for them. */
    void close(Outcome outcome) {
        forget();
        requests.abort(
                new StatusException(outcome.isAccepted() ? Status.CANCELLED : outcome.status(), "The call has ended"));
    }
}
