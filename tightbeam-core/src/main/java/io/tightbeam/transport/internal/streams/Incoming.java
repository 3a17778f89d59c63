package io.tightbeam.transport.internal.streams;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Publishers;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The transport's chunks as an application's publisher, for one subscriber, whose methods run on the executor. */
public final class Incoming<T> implements Flow.Publisher<T>, Flow.Subscription {
    private static final Logger LOG = LoggerFactory.getLogger(Incoming.class);
    private static final int PREFETCH = 8;

    /** Told on the executor if the items stop for a reason at this end. */
    public interface Listener {
        /** Says that decoding or the subscriber threw, and returns what the subscriber is to be told. */
        Throwable onFault(Throwable fault);

        default void onCancel() {}
    }

    private final Decoder<T> decoder;
    private final Listener listener;
    private final CoalescingTask task;
    private final Queue<byte[]> chunks = new ConcurrentLinkedQueue<>();
    private final AtomicReference<Flow.@Nullable Subscriber<? super T>> subscriber = new AtomicReference<>();
    private final AtomicLong demand = new AtomicLong();

    private volatile Flow.@Nullable Subscription upstream;
    private volatile @Nullable Throwable failure;
    private volatile boolean ended;
    private volatile boolean aborted;
    private volatile boolean cancelled;

    private boolean greeted;
    private boolean over;
    private int owed = PREFETCH;
    private @Nullable CompletableFuture<?> awaited;

    /** Set by {@link #readAhead()}. */
    private volatile @Nullable CompletableFuture<@Nullable Void> ahead;

    /** The item that was read ahead, until it is delivered. */
    private @Nullable T held;

    public Incoming(Decoder<T> decoder, Executor executor, Listener listener) {
        this.decoder = decoder;
        this.listener = listener;
        this.task = new CoalescingTask(executor, this::drain);
    }

    /** Subscribes to {@code source}. If {@code endsWithIt} is false, the items end only when {@link #end} is called. */
    public void drawFrom(Flow.Publisher<byte[]> source, boolean endsWithIt) {
        source.subscribe(new Flow.Subscriber<>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                upstream = subscription;
                task.wake();
            }

            @Override
            public void onNext(byte[] chunk) {
                chunks.add(chunk);
                task.wake();
            }

            @Override
            public void onError(Throwable why) {
                abort(why);
            }

            @Override
            public void onComplete() {
                if (endsWithIt) {
                    end(null);
                }
            }
        });
    }

    /** Ends after the items already here, with {@code why} unless that is null. */
    public void end(@Nullable Throwable why) {
        failure = why;
        ended = true;
        task.wake();
    }

    /** Ends at once, unless every item has been delivered already. */
    public void abort(Throwable why) {
        if (!aborted) {
            failure = why;
            aborted = true;
            task.wake();
        }
    }

    /** Decodes the first item before anyone subscribes. It completes once that is done, or the stream has ended without one. */
    public CompletableFuture<@Nullable Void> readAhead() {
        CompletableFuture<@Nullable Void> ready = ahead;
        if (ready == null) {
            ready = new CompletableFuture<>();
            ahead = ready;
            task.wake();
        }
        return ready;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super T> given) {
        if (subscriber.compareAndSet(null, requireNonNull(given, "subscriber"))) {
            task.wake();
        } else {
            Publishers.refuse(given, new IllegalStateException("A stream can be read only once"));
        }
    }

    @Override
    public void request(long count) {
        if (count <= 0) {
            abort(new IllegalArgumentException("A subscriber must request a positive number of items, not " + count));
            listener.onCancel();
        } else {
            demand.accumulateAndGet(count, Publishers::addDemand);
            task.wake();
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        listener.onCancel();
        task.wake();
    }

    private void drain() {
        Flow.Subscriber<? super T> target = subscriber.get();
        if (target == null) {
            CompletableFuture<@Nullable Void> ready = ahead;
            if (ready != null) {
                fill(ready);
            }
            return;
        }
        try {
            if (!greeted) {
                greeted = true;
                target.onSubscribe(this);
            }
            boolean progress = true;
            while (progress && !over) {
                progress = step(target);
            }
        } catch (RuntimeException | Error e) {
            if (over) {
                LOG.warn("A subscriber threw as its stream ended", e);
            } else {
                finish(target, listener.onFault(e));
            }
        }
        Flow.Subscription source = upstream;
        if (over && source != null) {
            upstream = null;
            source.cancel();
        }
    }

    private void fill(CompletableFuture<@Nullable Void> ready) {
        try {
            boolean progress = !ready.isDone();
            while (progress && !aborted) {
                boolean wasEnded = ended;
                held = decoder.next();
                progress = held == null && feed();
                if (held != null) {
                    ready.complete(null);
                } else if (!progress && wasEnded && isUsedUp()) {
                    decoder.end();
                    ready.complete(null);
                }
            }
        } catch (RuntimeException | Error e) {
            abort(listener.onFault(e));
        }
        if (aborted) {
            chunks.clear();
            decoder.release();
            ready.completeExceptionally(requireNonNull(failure));
        }
    }

    private boolean step(Flow.Subscriber<? super T> target) {
        if (cancelled || aborted) {
            finish(target, failure);
            return false;
        }
        boolean wasEnded = ended;
        boolean wanted = demand.get() > 0;
        if (wanted) {
            T item = held != null ? held : decoder.next();
            held = null;
            if (item != null) {
                demand.getAndUpdate(left -> left == Long.MAX_VALUE ? left : left - 1);
                target.onNext(item);
                return true;
            }
        } else if (wasEnded && held == null) {
            decoder.skipTrailer();
        }
        if (wanted || wasEnded) {
            if (feed()) {
                return true;
            }
        } else {
            requestChunks();
        }
        if (wasEnded && held == null && isUsedUp()) {
            if (failure == null) {
                decoder.end();
            }
            finish(target, failure);
        }
        return false;
    }

    /** Gives the decoder its next chunk and returns true, unless it is still busy or no chunk has come. */
    @SuppressWarnings("ReferenceEquality")
    private boolean feed() {
        requestChunks();
        CompletableFuture<?> pending = decoder.pending();
        if (pending != null && pending != awaited) {
            awaited = pending;
            pending.whenComplete((value, why) -> task.wake());
        }
        byte[] chunk = decoder.isDry() ? chunks.poll() : null;
        if (chunk != null) {
            owed++;
            decoder.feed(chunk);
        }
        return chunk != null;
    }

    private void requestChunks() {
        Flow.Subscription source = upstream;
        if (source != null && owed >= PREFETCH / 2) {
            source.request(owed);
            owed = 0;
        }
    }

    private boolean isUsedUp() {
        return chunks.isEmpty() && decoder.isDry();
    }

    private void finish(Flow.Subscriber<? super T> target, @Nullable Throwable why) {
        over = true;
        chunks.clear();
        decoder.release();
        if (cancelled) {
            return;
        }
        try {
            if (why == null) {
                target.onComplete();
            } else {
                target.onError(why);
            }
        } catch (RuntimeException e) {
            LOG.warn("A subscriber threw as its stream ended", e);
        }
    }
}
