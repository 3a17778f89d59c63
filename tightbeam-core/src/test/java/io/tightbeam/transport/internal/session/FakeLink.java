package io.tightbeam.transport.internal.session;

import io.tightbeam.der.DerReader;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Loop;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** A link whose clock, tasks and peer are all in a test's hands. */
final class FakeLink implements Link, Loop {
    private record Timer(long at, Runnable task, CompletableFuture<Void> handle) {}

    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private final PriorityQueue<Timer> timers = new PriorityQueue<>(Comparator.comparingLong(Timer::at));
    private final ByteArrayOutputStream output = new ByteArrayOutputStream();
    private final CompletableFuture<Void> whenClosed = new CompletableFuture<>();
    private Events events;
    private long now = 1;
    private boolean writable = true;
    boolean reading;
    boolean inputEnded;
    boolean finished;
    boolean closed;

    void feed(byte[] bytes) {
        events.onBytes(bytes, 0, bytes.length);
        events.onReadComplete();
        settle();
    }

    void feed(Envelope... envelopes) {
        Stream.of(envelopes).map(RawPeer::record).forEach(this::feed);
    }

    /** Returns what has been sent since the last time. */
    byte[] sentBytes() {
        settle();
        byte[] bytes = output.toByteArray();
        output.reset();
        return bytes;
    }

    List<Envelope> sent() {
        byte[] bytes = sentBytes();
        List<Envelope> envelopes = new ArrayList<>();
        for (DerReader in = new DerReader(bytes); in.hasNext(); ) {
            envelopes.add(RawPeer.envelope(in.readEncoded()));
        }
        return envelopes;
    }

    void advance(Duration by) {
        settle();
        long until = now + by.toNanos();
        while (!timers.isEmpty() && timers.peek().at <= until) {
            Timer due = timers.remove();
            now = Math.max(now, due.at);
            if (!due.handle.isCancelled()) {
                due.task.run();
                settle();
            }
        }
        now = until;
    }

    void setWritable(boolean writable) {
        this.writable = writable;
        if (writable) {
            events.onWritable();
        }
    }

    void endInput() {
        if (!inputEnded && !closed) {
            inputEnded = true;
            events.onInputEnded();
        }
    }

    void settle() {
        for (Runnable task; (task = tasks.poll()) != null; ) {
            task.run();
        }
    }

    @Override
    public Loop loop() {
        return this;
    }

    @Override
    public Object remote() {
        return "fake";
    }

    @Override
    public void listen(Events next) {
        events = next;
        reading = true;
    }

    @Override
    public void accept(byte[] bytes, int offset, int length) {
        output.write(bytes, offset, length);
    }

    @Override
    public void flush() {}

    @Override
    public boolean isWritable() {
        return writable;
    }

    @Override
    public void setReading(boolean reading) {
        this.reading = reading;
    }

    @Override
    public void finish() {
        finished = true;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            execute(() -> {
                events.onClosed();
                whenClosed.complete(null);
            });
        }
    }

    @Override
    public CompletableFuture<Void> whenClosed() {
        return whenClosed;
    }

    @Override
    public Optional<String> failure() {
        return Optional.empty();
    }

    @Override
    public CompletableFuture<?> startTls(javax.net.ssl.SSLEngine engine, Executor slowWork) {
        return CompletableFuture.failedFuture(new UnsupportedOperationException("TLS is tested on real sockets"));
    }

    @Override
    public boolean inLoop() {
        return true;
    }

    @Override
    public long nanoTime() {
        return now;
    }

    @Override
    public Future<?> schedule(Runnable task, long delayNanos) {
        var timer = new Timer(now + delayNanos, task, new CompletableFuture<>());
        timers.add(timer);
        return timer.handle;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }
}
