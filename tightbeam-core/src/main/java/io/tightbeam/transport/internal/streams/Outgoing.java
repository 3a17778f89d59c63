package io.tightbeam.transport.internal.streams;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.Publishers;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An application's publisher as chunks for the transport, for one subscriber.
 *
 * <p>Subscribing and requesting run on the executor, since a publisher may produce, and block, inside them. Each item is
 * encoded by the thread that publishes it. One that waits for a key or an interceptor holds back those after it.
 */
public final class Outgoing<T> implements Flow.Publisher<byte[]>, Flow.Subscriber<T>, Flow.Subscription {
    /** Turns items into chunks, in two steps. */
    @FunctionalInterface
    public interface Encoder<T> {
        /**
         * Copies what it needs of {@code item}, which the publisher may change afterwards, and returns the second step.
         * That is run once the items before have been sent, on any thread.
         */
        Supplier<CompletableFuture<byte[]>> take(T item);

        /** Returns the chunk that ends the stream, or null if there is none. It is called after the last item was sent. */
        default @Nullable CompletableFuture<byte[]> end() {
            return null;
        }
    }

    /** Sends each buffer's bytes as they are. */
    public static final Encoder<Object> BYTES = item -> {
        CompletableFuture<byte[]> chunk = CompletableFuture.completedFuture(bytesOf((ByteBuffer) item));
        return () -> chunk;
    };

    private final Flow.Publisher<? extends T> source;
    private final Encoder<? super T> encoder;
    private final CoalescingTask task;
    private final AtomicLong unrequested = new AtomicLong();
    /** How many more chunks the transport has asked for. */
    private final AtomicLong room = new AtomicLong();

    private volatile @Nullable CompletableFuture<@Nullable Void> roomForEnd;
    private final AtomicLong allowed = new AtomicLong();
    private final AtomicBoolean ended = new AtomicBoolean();

    private volatile Flow.@Nullable Subscriber<? super byte[]> sink;
    private volatile Flow.@Nullable Subscription upstream;
    private volatile @Nullable Throwable failure;
    private boolean subscribed;

    /** Completes when every signal so far has been passed on. Only the publisher's signals, which are serial, set it. */
    private volatile CompletableFuture<?> sent = CompletableFuture.completedFuture(null);

    public Outgoing(Flow.Publisher<? extends T> source, Encoder<? super T> encoder, Executor executor) {
        this.source = requireNonNull(source, "publisher");
        this.encoder = encoder;
        this.task = new CoalescingTask(executor, this::drive);
    }

    /** Copies what remains in a buffer, leaving its position alone. */
    public static byte[] bytesOf(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(buffer.position(), bytes);
        return bytes;
    }

    /** Returns why the publisher or the encoding of an item failed, if either did. */
    public @Nullable Throwable failure() {
        return failure;
    }

    /** Completes when the items published so far have been passed to the transport. */
    public CompletableFuture<?> flushed() {
        return sent;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super byte[]> subscriber) {
        sink = subscriber;
        subscriber.onSubscribe(this);
        task.wake();
    }

    @Override
    public void request(long count) {
        room.accumulateAndGet(count, Publishers::addDemand);
        CompletableFuture<@Nullable Void> waiting = roomForEnd;
        if (waiting != null) {
            waiting.complete(null);
        }
        unrequested.accumulateAndGet(count, Publishers::addDemand);
        task.wake();
    }

    /** Goes straight to the publisher, which may be blocked in a request and waiting for just this. */
    @Override
    public void cancel() {
        ended.set(true);
        Flow.Subscription known = upstream;
        if (known != null) {
            known.cancel();
        }
    }

    private void drive() {
        try {
            if (!subscribed) {
                subscribed = true;
                source.subscribe(this);
            }
            Flow.Subscription known = upstream;
            long count = known == null || ended.get() ? 0 : unrequested.getAndSet(0);
            if (known != null && count > 0) {
                allowed.accumulateAndGet(count, Publishers::addDemand);
                known.request(count);
            }
        } catch (RuntimeException | Error e) {
            abandon(e);
        }
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
        if (upstream != null) {
            subscription.cancel();
            return;
        }
        upstream = subscription;
        if (ended.get()) {
            subscription.cancel();
        } else {
            task.wake();
        }
    }

    @Override
    public void onNext(T item) {
        if (ended.get()) {
            return;
        }
        // The transport checks this too, but only for items that are no longer waiting here.
        if (allowed.decrementAndGet() < 0 && !sent.isDone()) {
            abandon(new IllegalStateException("The publisher sent more than was requested"));
            return;
        }
        CompletableFuture<?> before = sent;
        try {
            Supplier<CompletableFuture<byte[]>> rest = encoder.take(requireNonNull(item, "A publisher gave null"));
            sent = before.thenCompose(previous -> send(rest)).exceptionally(why -> {
                abandon(Futures.unwrap(why));
                return null;
            });
        } catch (RuntimeException | Error e) {
            sent = before.thenRun(() -> abandon(e));
        }
    }

    private CompletableFuture<@Nullable Void> send(Supplier<CompletableFuture<byte[]>> rest) {
        if (ended.get()) {
            return CompletableFuture.completedFuture(null);
        }
        return rest.get().thenAccept(chunk -> {
            if (!ended.get()) {
                room.decrementAndGet();
                requireNonNull(sink).onNext(chunk);
            }
        });
    }

    @Override
    public void onError(Throwable why) {
        sent.thenRun(() -> fail(why));
    }

    @Override
    public void onComplete() {
        sent.thenCompose(previous -> sendEnd()).whenComplete((done, why) -> {
            if (why != null) {
                fail(Futures.unwrap(why));
            } else if (ended.compareAndSet(false, true)) {
                requireNonNull(sink).onComplete();
            }
        });
    }

    /** Sends the encoder's last chunk, if it has one, once the transport has room for it. */
    private CompletableFuture<@Nullable Void> sendEnd() {
        CompletableFuture<byte[]> chunk = ended.get() ? null : encoder.end();
        if (chunk == null) {
            return CompletableFuture.completedFuture(null);
        }
        CompletableFuture<@Nullable Void> waiting = new CompletableFuture<>();
        roomForEnd = waiting;
        if (room.get() > 0) {
            waiting.complete(null);
        }
        return send(() -> chunk.thenCombine(waiting, (bytes, free) -> bytes));
    }

    private void abandon(Throwable why) {
        fail(why);
        cancel();
    }

    private void fail(Throwable why) {
        if (ended.compareAndSet(false, true)) {
            failure = why;
            requireNonNull(sink).onError(why);
        }
    }
}
