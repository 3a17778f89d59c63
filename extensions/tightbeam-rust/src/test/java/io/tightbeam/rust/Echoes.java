package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.frame.Frame;
import io.tightbeam.rust.Features.Note;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** Checked calls to a servlet named {@code echo}, in either language. */
record Echoes(Client client) {
    static final int CHUNK = 100;

    /** Rust drops a half-read record when its application takes a chunk, so even two Rust peers lose longer streams. */
    static final int SHORT_STREAM = 10 * CHUNK;

    static byte[] pattern(int seed, int size) {
        byte[] bytes = new byte[size];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    ServletRef<Note, Note> notes() {
        return client.servlet("echo", Note.class, Note.class);
    }

    void unary(int count, int inFlight, int size) throws Exception {
        var echo = notes();
        var room = new Semaphore(inFlight);
        var wrong = new AtomicReference<Object>();
        for (int i = 0; i < count && wrong.get() == null; i++) {
            room.acquire();
            byte[] data = pattern(i, size);
            echo.callAsync(new Note(data)).whenComplete((reply, thrown) -> {
                if (thrown != null || !Arrays.equals(reply.data(), data)) {
                    wrong.set(thrown != null ? thrown : "another reply");
                }
                room.release();
            });
        }
        room.acquire(inFlight);
        assertThat(wrong.get()).isNull();
    }

    void stream(int size, int chunk) throws Exception {
        byte[] body = pattern(1, size);
        var requests = new SubmissionPublisher<ByteBuffer>(Runnable::run, 1 << 16);
        Flow.Publisher<ByteBuffer> whole = subscriber -> {
            requests.subscribe(subscriber);
            for (int at = 0; at < size; at += chunk) {
                requests.submit(ByteBuffer.wrap(body, at, Math.min(chunk, size - at)));
            }
            requests.close();
        };
        assertThat(client.servlet("echo", ByteBuffer.class, Frame.class).stream(whole)
                        .get()
                        .message())
                .isEqualTo(body);
    }

    /** Sends each chunk only once the last has come back, which shows that both directions are open at once. */
    void duplex(int chunks) throws Exception {
        var requests = new SubmissionPublisher<ByteBuffer>(Runnable::run, 4);
        var replies = new SubmissionPublisher<ByteBuffer>(Runnable::run, 4);
        var returned = new LinkedBlockingQueue<ByteBuffer>();
        CompletableFuture<Void> ended = replies.consume(returned::add);
        client.servlet("echo", ByteBuffer.class, ByteBuffer.class)
                .duplex(requests)
                .subscribe(into(replies));
        await().pollInterval(Duration.ofMillis(5)).until(requests::hasSubscribers);
        for (int i = 0; i < chunks; i++) {
            requests.submit(ByteBuffer.wrap(pattern(i, CHUNK)));
            assertThat(returned.poll(30, TimeUnit.SECONDS)).isEqualTo(ByteBuffer.wrap(pattern(i, CHUNK)));
        }
        requests.close();
        ended.get();
        assertThat(returned).isEmpty();
    }

    private static <T> Flow.Subscriber<T> into(SubmissionPublisher<T> sink) {
        return new Flow.Subscriber<>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
            }

            @Override
            public void onNext(T item) {
                sink.submit(item);
            }

            @Override
            public void onError(Throwable failure) {
                sink.closeExceptionally(failure);
            }

            @Override
            public void onComplete() {
                sink.close();
            }
        };
    }
}
