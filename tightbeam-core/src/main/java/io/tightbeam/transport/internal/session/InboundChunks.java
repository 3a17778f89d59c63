package io.tightbeam.transport.internal.session;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.Publishers;
import java.util.ArrayDeque;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The chunks that a stream has received, as a publisher. Its subscriber's calls are brought onto the loop. */
final class InboundChunks implements Flow.Publisher<byte[]>, Flow.Subscription {
    private final Connection connection;
    private final MemoryBudget memory;
    private final Runnable onConsumed;
    private final ArrayDeque<byte[]> queue = new ArrayDeque<>(4);

    /** The sizes of chunks given to the subscriber, which count as held until it asks for as many again. */
    private final ArrayDeque<Integer> lent = new ArrayDeque<>(4);

    private final AtomicBoolean subscribed = new AtomicBoolean();

    private Flow.@Nullable Subscriber<? super byte[]> subscriber;
    private long demand;
    private boolean ended;
    private boolean over;
    private boolean emitting;
    private @Nullable Throwable failure;
    private @Nullable Runnable onDrained;

    /** {@code onConsumed} runs for each chunk that the subscriber has taken, which is when credit is due. */
    InboundChunks(Connection connection, MemoryBudget memory, Runnable onConsumed) {
        this.connection = connection;
        this.memory = memory;
        this.onConsumed = onConsumed;
    }

    /** Keeps a chunk for the subscriber, or returns false if there is no memory for it. */
    boolean offer(Slice payload) {
        if (over) {
            return true;
        }
        if (payload.length() == 0) {
            onConsumed.run();
            return true;
        }
        if (!memory.tryReserve(payload.length())) {
            return false;
        }
        queue.add(payload.copy());
        emit();
        return true;
    }

    /** Says that no more will come; {@code then} runs once the subscriber has had them all, or wants no more. */
    void complete(Runnable then) {
        ended = true;
        onDrained = then;
        emit();
    }

    /** Drops what is waiting and ends at once: with {@code error}, or quietly if that is null. */
    void abort(@Nullable Throwable error) {
        discard();
        if (!over) {
            ended = true;
            failure = error;
            emit();
        }
    }

    @Override
    public void subscribe(Flow.Subscriber<? super byte[]> given) {
        if (!subscribed.compareAndSet(false, true)) {
            Publishers.refuse(given, new IllegalStateException("A stream can be read only once"));
            return;
        }
        connection.post(() -> {
            subscriber = given;
            given.onSubscribe(this);
            emit();
        });
    }

    @Override
    public void request(long count) {
        connection.post(() -> {
            for (long i = 0; i < count && !lent.isEmpty(); i++) {
                memory.release(lent.remove());
            }
            demand = Publishers.addDemand(demand, count);
            emit();
        });
    }

    @Override
    public void cancel() {
        connection.post(() -> {
            over = true;
            subscriber = null;
            discard();
            emit();
        });
    }

    private void emit() {
        if (emitting) {
            return;
        }
        emitting = true;
        try {
            while (subscriber != null && demand > 0 && !queue.isEmpty()) {
                byte[] chunk = queue.remove();
                lent.add(chunk.length);
                demand--;
                onConsumed.run();
                requireNonNull(subscriber).onNext(chunk);
            }
        } finally {
            emitting = false;
        }
        if (ended && queue.isEmpty()) {
            finish();
        }
    }

    private void finish() {
        Flow.Subscriber<? super byte[]> last = subscriber;
        if (last != null) {
            over = true;
            subscriber = null;
            if (failure != null) {
                last.onError(failure);
            } else {
                last.onComplete();
            }
        }
        Runnable then = onDrained;
        onDrained = null;
        if (then != null) {
            then.run();
        }
    }

    private void discard() {
        queue.forEach(chunk -> memory.release(chunk.length));
        queue.clear();
        lent.forEach(memory::release);
        lent.clear();
    }
}
