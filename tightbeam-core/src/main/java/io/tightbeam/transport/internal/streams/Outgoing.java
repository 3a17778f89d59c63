package io.tightbeam.transport.internal.streams;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Publishers;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An application's publisher as chunks for the transport, for one subscriber.
 *
 * <p>Subscribing and requesting run on the executor, since a publisher may produce, and block, inside them. Each item is
 * encoded and passed on by the thread that publishes it, so none waits for the next.
 */
public final class Outgoing<T> implements Flow.Publisher<byte[]>, Flow.Subscriber<T>, Flow.Subscription {
    private final Flow.Publisher<? extends T> source;
    private final Function<T, byte[]> encoder;
    private final CoalescingTask task;
    private final AtomicLong unrequested = new AtomicLong();
    private final AtomicBoolean ended = new AtomicBoolean();

    private volatile Flow.@Nullable Subscriber<? super byte[]> sink;
    private volatile Flow.@Nullable Subscription upstream;
    private volatile @Nullable Throwable failure;
    private boolean subscribed;

    public Outgoing(Flow.Publisher<? extends T> source, Function<T, byte[]> encoder, Executor executor) {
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

    @Override
    public void subscribe(Flow.Subscriber<? super byte[]> subscriber) {
        sink = subscriber;
        subscriber.onSubscribe(this);
        task.wake();
    }

    @Override
    public void request(long count) {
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
        if (!ended.get()) {
            try {
                requireNonNull(sink).onNext(encoder.apply(requireNonNull(item, "A publisher gave null")));
            } catch (RuntimeException | Error e) {
                abandon(e);
            }
        }
    }

    private void abandon(Throwable why) {
        onError(why);
        cancel();
    }

    @Override
    public void onError(Throwable why) {
        if (ended.compareAndSet(false, true)) {
            failure = why;
            requireNonNull(sink).onError(why);
        }
    }

    @Override
    public void onComplete() {
        if (ended.compareAndSet(false, true)) {
            requireNonNull(sink).onComplete();
        }
    }
}
