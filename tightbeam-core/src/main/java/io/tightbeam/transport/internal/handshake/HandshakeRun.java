package io.tightbeam.transport.internal.handshake;

import static java.util.Objects.requireNonNull;

import io.micrometer.observation.Observation;
import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.internal.Transitions;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import io.tightbeam.transport.internal.wire.Violation;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Drives one handshake over a link: one deadline for all of it, and the public-key work off the event loop. */
final class HandshakeRun implements Link.Events, RecordSplitter.Receiver {
    /** More threads than cores, because a step may wait for a hardware key or an OCSP responder. */
    static final PriorityExecutor WORK = new PriorityExecutor(
            Threads.daemons("tightbeam-handshake"),
            Math.max(16, 2 * Runtime.getRuntime().availableProcessors()),
            65_536);

    private static final ThrottledLog LOG = new ThrottledLog(HandshakeRun.class);

    /** The WireEnvelope around a message of the largest size. */
    private static final int MAX_RECORD = DerWriter.sizeOf(Handshaker.MAX_MESSAGE);

    private static final int MAX_EARLY_BYTES = 512 * 1024;

    private final Link link;
    private final HandshakeSettings settings;
    private final Semaphore inProgress;
    private final MemoryBudget memory;
    private final Securer.Result result;
    private final RecordSplitter splitter;
    private final Future<?> deadline;

    private @Nullable Handshaker machine;
    private Observation observation = Observation.NOOP;

    /** Off until the handshake is seen to begin, so that a probe of the port leaves nothing. */
    private TraceCollector trace = TraceCollector.off();

    /** What arrived while a step was being worked on. */
    private byte[] early = new byte[0];

    private boolean working = true;
    private boolean begun;
    private boolean permitted;
    private boolean heard;
    private boolean inputEnded;
    private boolean over;

    HandshakeRun(
            Link link, HandshakeSettings settings, Semaphore inProgress, MemoryBudget memory, Securer.Result result) {
        this.link = link;
        this.settings = settings;
        this.inProgress = inProgress;
        this.memory = memory;
        this.result = result;
        this.splitter = new RecordSplitter(memory);
        Duration timeout = settings.limits().handshakeTimeout();
        this.deadline = link.loop()
                .schedule(() -> fail(Failure.TIMEOUT, "The handshake took longer than " + timeout), timeout.toNanos());
        link.listen(this);
    }

    /** Runs {@code handshaker}; call this on the loop. */
    void start(Handshaker handshaker) {
        machine = handshaker;
        if (settings.trace().isEnabled()) {
            // By way of the loop, so that a step which outlasts the deadline adds nothing after the failure.
            handshaker.narrate(label -> link.loop().execute(() -> note(label)));
        }
        if (handshaker.opens()) {
            work(handshaker::start);
        } else {
            proceed(Handshaker.Step.WAIT);
        }
    }

    /** Counts this handshake as in progress, or fails it if too many are. */
    boolean admit() {
        permitted = permitted || (!over && inProgress.tryAcquire());
        if (!permitted) {
            heard = true;
            fail(Failure.BUSY, "Too many handshakes are in progress");
        }
        return !over;
    }

    private void work(Supplier<Handshaker.Step> step) {
        working = true;
        heard = true;
        observe();
        if (admit() && !WORK.offer(Priority.NORMAL, () -> compute(step))) {
            fail(Failure.BUSY, "Too many handshakes are in progress");
        }
    }

    private void compute(Supplier<Handshaker.Step> step) {
        if (deadline.isDone()) {
            return;
        }
        try {
            Handshaker.Step done = step.get();
            link.loop().execute(() -> proceed(done));
        } catch (HandshakeException e) {
            link.loop().execute(() -> fail(e));
        } catch (DerException e) {
            link.loop().execute(() -> fail(Failure.MALFORMED, e.getMessage()));
        } catch (KeyUnavailableException e) {
            HandshakeException failure = new HandshakeException(Failure.INTERNAL, KeyUnavailableException.REASON);
            failure.initCause(e);
            link.loop().execute(() -> fail(failure));
        } catch (RuntimeException | LinkageError e) {
            LOG.error().setCause(e).log("A handshake failed unexpectedly");
            link.loop().execute(() -> fail(Failure.INTERNAL, "See the log"));
        }
    }

    private void proceed(Handshaker.Step step) {
        if (over) {
            return;
        }
        working = false;
        byte[] output = step.output();
        // Before the write, or the peer's next events would race with these and equal runs leave different traces.
        if (output != null) {
            note("handshake_sent");
        }
        if (step.parameters() != null) {
            note("handshake_established");
            trace = TraceCollector.off();
        }
        if (output != null) {
            link.accept(output, 0, output.length);
            link.flush();
        }
        byte[] waiting = takeEarly();
        ConnectionParameters parameters = step.parameters();
        Link.Events next = this;
        if (parameters != null && !over) {
            end("accepted");
            next = result.established(parameters);
        }
        if (waiting.length > 0) {
            next.onBytes(waiting, 0, waiting.length);
            next.onReadComplete();
        }
        // Only now, or an in-process link would deliver newer bytes ahead of those.
        link.setReading(early.length == 0);
        if (inputEnded && parameters == null) {
            onInputEnded();
        }
    }

    @Override
    public void onBytes(byte[] bytes, int offset, int length) {
        heard = true;
        try {
            int used = working || over ? 0 : splitter.split(bytes, offset, length, this);
            if (used < length && !over) {
                keepEarly(bytes, offset + used, length - used);
            }
        } catch (DerException | Violation e) {
            fail(Failure.MALFORMED, e.getMessage());
        }
    }

    private void keepEarly(byte[] bytes, int offset, int length) {
        if (early.length + length > MAX_EARLY_BYTES || !memory.tryReserve(length)) {
            throw new Violation("Too much was sent before the handshake ended");
        }
        early = Arrays.copyOf(early, early.length + length);
        System.arraycopy(bytes, offset, early, early.length - length, length);
        link.setReading(false);
    }

    private byte[] takeEarly() {
        byte[] taken = early;
        early = new byte[0];
        memory.release(taken.length);
        return taken;
    }

    @Override
    public int limitFor(int tag) {
        if (tag != RecordLayer.CLEARTEXT && tag != RecordLayer.ENCRYPTED) {
            throw new DerException(0, "Expected a handshake message but found " + Tags.name(tag));
        }
        return MAX_RECORD;
    }

    @Override
    public boolean onRecord(byte[] bytes, int offset, int length) {
        byte[] record = Arrays.copyOfRange(bytes, offset, offset + length);
        observe();
        note("handshake_received");
        work(() -> requireNonNull(machine).receive(record));
        return false;
    }

    @Override
    public void onReadComplete() {}

    @Override
    public void onWritable() {}

    /** A step in hand may be reading the alert that explains the close, so that comes first. */
    @Override
    public void onInputEnded() {
        inputEnded = true;
        if (!working || machine == null) {
            fail(
                    Confirmation.classify(link.failure().orElse(""), Failure.CLOSED),
                    "The peer closed the connection during the handshake"
                            + link.failure()
                                    .map(cause -> " (" + cause + ")")
                                    .orElse("; check that both ends use the same one"));
        }
    }

    @Override
    public void onClosed() {
        onInputEnded();
    }

    /** Fails a handshake whose TLS layer did; {@code spoke} says whether the peer was more than a probe. */
    void failBeneath(HandshakeException failure, boolean spoke) {
        heard |= spoke;
        fail(failure);
    }

    private void fail(Failure failure, @Nullable String detail) {
        fail(new HandshakeException(failure, String.valueOf(detail)));
    }

    private void fail(HandshakeException failure) {
        if (over) {
            return;
        }
        if (heard) {
            observe();
        }
        trace = Transitions.tagged(trace, "failure", failure.failure());
        trace = Transitions.tagged(trace, "found", failure.isRemote() ? "peer" : "here");
        note("handshake_failed");
        end(failure.failure().label());
        (heard && settings.isServer() ? LOG.warn() : LOG.debug())
                .log("The handshake with {} failed: {}", new SocketPeer(link.remote()), failure.getMessage());
        byte[] alert =
                machine == null || failure.isRemote() || !heard || inputEnded ? null : machine.alert(failure.failure());
        if (alert != null) {
            link.accept(alert, 0, alert.length);
        }
        link.finish();
        result.failed(failure);
    }

    private void observe() {
        if (!begun && !settings.observations().isNoop()) {
            observation = Observation.createNotStarted("tightbeam.handshakes", settings.observations())
                    .lowCardinalityKeyValue("side", settings.isServer() ? "server" : "client")
                    .start();
        }
        if (!begun) {
            trace = Transitions.tagged(
                    settings.trace().instance("handshake"), "side", settings.isServer() ? "server" : "client");
            note("handshake_started");
        }
        begun = true;
    }

    private void note(String label) {
        if (!over) {
            Transitions.emit(trace, label);
        }
    }

    private void end(String label) {
        over = true;
        deadline.cancel(false);
        splitter.clear();
        takeEarly();
        if (permitted) {
            inProgress.release();
        }
        observation.lowCardinalityKeyValue("result", label).stop();
    }
}
