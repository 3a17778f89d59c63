package io.tightbeam.transport.internal.session;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.MemoryBudget;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** The chunks that a stream is to send, drawn from a publisher only as fast as they leave. */
final class OutboundChunks implements Flow.Subscriber<byte[]> {
    private static final int TARGET_BYTES = 256 * 1024;
    private static final int MAX_AHEAD = 32;

    /** Completes on the loop as the publisher does, which may be before its last chunks have left. */
    final CompletableFuture<@Nullable Void> published = new CompletableFuture<>();

    private final Connection connection;
    private final MemoryBudget memory;
    private final Runnable onChange;
    private final ArrayDeque<byte[]> queue = new ArrayDeque<>(4);

    private Flow.@Nullable Subscription subscription;
    private long queuedBytes;
    private int requested;
    private int lastSize = TARGET_BYTES;
    private boolean mayReadAhead;
    private boolean stopped;

    /** {@code onChange} runs on the loop when there is a chunk to take or the publisher has ended. */
    OutboundChunks(Connection connection, MemoryBudget memory, Runnable onChange) {
        this.connection = connection;
        this.memory = memory;
        this.onChange = onChange;
    }

    /** Returns the next chunk, if one waits. Safe while the connection is writing, since it calls nobody. */
    byte @Nullable [] poll() {
        byte[] chunk = queue.poll();
        if (chunk != null) {
            queuedBytes -= chunk.length;
            memory.release(chunk.length);
            if (wanted() > 0) {
                connection.post(this::requestMore);
            }
        }
        return chunk;
    }

    /** Takes no more from the publisher. What is queued can still be sent. */
    void stop() {
        if (!stopped) {
            stopped = true;
            connection.post(() -> {
                if (subscription != null && !published.isDone()) {
                    subscription.cancel();
                }
                published.cancel(false);
            });
        }
    }

    /** Takes no more, and drops what is queued. */
    void discard() {
        stop();
        memory.release(queuedBytes + (mayReadAhead ? TARGET_BYTES : 0));
        mayReadAhead = false;
        queuedBytes = 0;
        queue.clear();
    }

    /** Small chunks are asked for in batches, memory permitting, so that about the same bytes are always in hand. */
    private int wanted() {
        int ahead = mayReadAhead ? Math.max(1, Math.min(MAX_AHEAD, TARGET_BYTES / lastSize)) : 1;
        int inHand = requested + queue.size();
        return stopped || published.isDone() || queuedBytes >= TARGET_BYTES || inHand > ahead / 2 ? 0 : ahead - inHand;
    }

    private void requestMore() {
        int more = wanted();
        if (more > 0 && subscription != null) {
            requested += more;
            subscription.request(more);
        }
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        connection.post(() -> {
            if (stopped) {
                given.cancel();
            } else {
                subscription = given;
                requestMore();
            }
        });
    }

    @Override
    public void onNext(byte[] chunk) {
        connection.post(() -> {
            if (stopped) {
                return;
            }
            if (--requested < 0) {
                published.completeExceptionally(
                        new IllegalStateException("The publisher sent more than was requested"));
                requireNonNull(subscription).cancel();
                discard();
            } else if (chunk.length > 0) {
                lastSize = chunk.length;
                mayReadAhead = mayReadAhead || memory.trySpare(TARGET_BYTES);
                queuedBytes += chunk.length;
                memory.charge(chunk.length);
                queue.add(chunk);
            }
            onChange.run();
            requestMore();
        });
    }

    @Override
    public void onError(Throwable failure) {
        connection.post(() -> {
            published.completeExceptionally(failure);
            onChange.run();
        });
    }

    @Override
    public void onComplete() {
        connection.post(() -> {
            published.complete(null);
            onChange.run();
        });
    }
}
