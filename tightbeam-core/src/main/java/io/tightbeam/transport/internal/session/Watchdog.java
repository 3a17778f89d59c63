package io.tightbeam.transport.internal.session;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connection's one timer: call deadlines, keep-alive, idleness, and peers that stall. */
final class Watchdog implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);

    /** Deadlines are met this closely, so that a thousand of them cost a few sweeps rather than a thousand. */
    private static final long RESOLUTION_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    /** A peer that owes an answer is pinged after this long, and counts as silent after three times as long. */
    private static final long PROBE_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private final Connection connection;
    private final long idleNanos;
    private final long keepAliveNanos;
    private final long pingNanos;
    private final long stallNanos;

    private @Nullable Future<?> timer;
    private long timerAt;
    private boolean stopped;
    private boolean closing;

    private long lastRead;
    private long lastWrite;
    private long lastCall;
    private final Wait ping = new Wait();
    private final Wait answer = new Wait();
    private volatile boolean silent;
    private final Wait partial = new Wait();
    private final Wait blocked = new Wait();

    Watchdog(Connection connection, Duration idleTimeout, long now) {
        this.connection = connection;
        this.idleNanos = idleTimeout.toNanos();
        this.keepAliveNanos = connection.limits.keepAlive().toNanos();
        this.pingNanos = connection.limits.keepAliveTimeout().toNanos();
        this.stallNanos = connection.limits.stallTimeout().toNanos();
        this.lastRead = now;
        this.lastWrite = now;
        this.lastCall = now;
    }

    void start() {
        wakeIn(Math.min(idleNanos, Math.min(keepAliveNanos, stallNanos)));
    }

    void stop() {
        stopped = true;
        if (timer != null) {
            timer.cancel(false);
        }
    }

    void onRead(long now) {
        lastRead = now;
        ping.set(false, now);
        answer.set(false, now);
        if (silent) {
            silent = false;
        }
    }

    /** Notes that a call is being sent, so that a peer which then says nothing is soon found out. */
    void expectAnswer() {
        if (!answer.active) {
            answer.set(true, connection.now());
            wakeIn(PROBE_NANOS);
        }
    }

    /** Any thread. */
    boolean isSilent() {
        return silent;
    }

    void onWrite(long now) {
        lastWrite = now;
    }

    /** Notes that a call began or ended. Pings do not count, so they keep no idle connection alive. */
    void onCall() {
        lastCall = connection.now();
    }

    void onPartial(boolean unfinished, long now) {
        partial.set(unfinished, now);
    }

    void onBlocked(boolean unwritable, long now) {
        blocked.set(unwritable, now);
    }

    /** Stops all checks, and closes the link after this long if it has not closed by itself. */
    void closeWithin(long nanos) {
        if (!stopped && !closing) {
            closing = true;
            arm(nanos);
        }
    }

    /** Makes sure that the session is swept no later than {@code nanos} from now. */
    void wakeIn(long nanos) {
        if (!stopped && !closing && (timer == null || nanos < timerAt - connection.now() - RESOLUTION_NANOS)) {
            arm(Math.max(nanos, RESOLUTION_NANOS));
        }
    }

    private void arm(long nanos) {
        if (timer != null) {
            timer.cancel(false);
        }
        timerAt = connection.now() + nanos;
        timer = connection.link.loop().schedule(this, nanos);
    }

    @Override
    public void run() {
        timer = null;
        long now = connection.refreshNow();
        String fault = closing ? "The peer did not close its end" : fault(now);
        if (fault != null) {
            LOG.debug("Closing the connection with {}: {}", connection.parameters.peer(), fault);
            connection.close(fault);
            return;
        }
        connection.trim();
        long next = Math.min(connection.session().sweep(now), Math.min(checkIdle(now), checkSilence(now)));
        next = Math.min(next, checkAnswer(now));
        // Never longer than a stall may last, so that one beginning in between needs no timer of its own.
        wakeIn(Math.min(next, Math.min(partial.left(stallNanos, now), blocked.left(stallNanos, now))));
    }

    private @Nullable String fault(long now) {
        if (ping.left(pingNanos, now) <= 0) {
            return "The peer did not answer a ping";
        }
        if (partial.left(stallNanos, now) <= 0) {
            return "The peer took too long over one envelope";
        }
        return blocked.left(stallNanos, now) <= 0 ? "The peer stopped reading" : null;
    }

    private long checkIdle(long now) {
        long left = idleNanos - (now - lastCall);
        if (left > 0) {
            return left;
        }
        if (connection.session().isIdle()) {
            connection.session().drain();
        }
        return idleNanos;
    }

    private long checkAnswer(long now) {
        long untilProbe = answer.left(PROBE_NANOS, now);
        if (!answer.active || untilProbe > 0) {
            return answer.active ? untilProbe : Session.NEVER;
        }
        if (!ping.active && connection.session().ping()) {
            ping.set(true, now);
        }
        long untilSilent = ping.left(2 * PROBE_NANOS, now);
        silent = untilSilent <= 0;
        return ping.active ? Math.min(silent ? Session.NEVER : untilSilent, ping.left(pingNanos, now)) : Session.NEVER;
    }

    private long checkSilence(long now) {
        // Silence either way counts, since some peers hang up on one that only listens.
        long left = keepAliveNanos - Math.max(now - lastRead, now - lastWrite);
        if (left > 0) {
            return left;
        }
        if (!ping.active && connection.session().ping()) {
            ping.set(true, now);
        }
        return ping.active ? Math.min(keepAliveNanos, ping.left(pingNanos, now)) : keepAliveNanos;
    }

    /** A state that may last only so long. */
    private static final class Wait {
        boolean active;
        long since;

        void set(boolean waiting, long now) {
            if (waiting && !active) {
                since = now;
            }
            active = waiting;
        }

        long left(long limit, long now) {
            return active ? limit - (now - since) : limit;
        }
    }
}
