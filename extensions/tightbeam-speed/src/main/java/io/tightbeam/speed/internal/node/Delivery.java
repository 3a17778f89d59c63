package io.tightbeam.speed.internal.node;

import io.tightbeam.frame.Priority;
import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedListener;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.Message;
import io.tightbeam.speed.internal.format.Unfit;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;

/** Hands one sender's messages to the listener in order, on whichever thread of the pool is free. */
final class Delivery implements Runnable {
    /** How many messages one sender gets before others have a turn. */
    private static final int TURN = 256;

    private static final long FIRST_PAUSE_NANOS = 100_000_000;
    private static final long LONGEST_PAUSE_NANOS = 10_000_000_000L;

    private final Reception reception;
    private final NodeSettings settings;
    private final Reader reader;
    private final PriorityExecutor threads;
    private final AtomicInteger wakes = new AtomicInteger();
    private volatile boolean stopped;
    private long unfinished;
    private boolean handled;
    private int failures;
    private long retryAt;

    Delivery(Reception reception, Reader reader, PriorityExecutor threads) {
        this.reception = reception;
        this.settings = reception.settings();
        this.reader = reader;
        this.threads = threads;
    }

    void wake() {
        if (wakes.getAndUpdate(count -> Math.min(2, count + 1)) == 0) {
            threads.offerAdmitted(Priority.NORMAL, this);
        }
    }

    boolean isIdle() {
        return wakes.get() == 0;
    }

    /** Starts no further message. */
    void stop() {
        stopped = true;
    }

    @Override
    public void run() {
        wakes.set(1);
        try {
            Trouble.survive(settings, "deliver from '" + reader.track.sender() + "'", () -> {
                for (int i = 0; i < TURN; i++) {
                    if (!deliverNext()) {
                        return;
                    }
                }
                wakes.set(2);
            });
        } finally {
            if (!wakes.compareAndSet(1, 0)) {
                threads.offerAdmitted(Priority.NORMAL, this);
            }
        }
    }

    private boolean deliverNext() throws IOException {
        SpeedListener listener = reception.node().listener();
        if (stopped || listener == null || (failures > 0 && System.nanoTime() - retryAt < 0)) {
            return false;
        }
        Envelope envelope = unfinished != 0 && reception.lease().isHeld() ? reader.read(unfinished) : null;
        if (envelope == null) {
            forget();
            envelope = reader.next();
        }
        if (envelope == null) {
            return false;
        }
        unfinished = envelope.sequence();
        Unfit fault = null;
        try {
            // If the cursor could not be written, only that is tried again.
            handled = handled || handle(listener, envelope);
            if (!handled) {
                return false;
            }
        } catch (Unfit e) {
            fault = e;
        }
        if (reader.finish(envelope, fault) && fault == null) {
            reception.node().tally().delivered.increment();
        }
        forget();
        return true;
    }

    private void forget() {
        unfinished = 0;
        handled = false;
        failures = 0;
    }

    private boolean handle(SpeedListener listener, Envelope envelope) throws Unfit {
        String sender = reader.track.sender();
        reception.admit(sender, envelope);
        Message message = Message.of(sender, envelope);
        try {
            listener.onMessage(message);
            return true;
        } catch (Exception | Error e) {
            if (stopped) {
                return false;
            }
            Trouble.LOG
                    .error()
                    .setCause(e)
                    .log("The listener of SPEED node '{}' failed on {}", settings.name(), message);
            if (++failures >= settings.maxAttempts()) {
                throw new Unfit(SetAsideReason.FAILED, "the listener threw " + failures + " times");
            }
            retryAt =
                    System.nanoTime() + Math.min(LONGEST_PAUSE_NANOS, FIRST_PAUSE_NANOS << Math.min(failures - 1, 10));
            return false;
        } finally {
            // An interrupt that the listener left pending would fail the next read.
            Thread.interrupted();
        }
    }
}
