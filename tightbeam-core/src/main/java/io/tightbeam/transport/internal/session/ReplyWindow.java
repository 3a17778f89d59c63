package io.tightbeam.transport.internal.session;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Peer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Bounds the replies that wait for one connection's peer, by holding its calls back before their handlers run.
 *
 * <p>A reply's size is unknown until it exists, so each running call is reckoned at what its servlet has lately sent to its
 * caller. A caller's calls to a servlet start while those and the connection's unsent replies fit the window. Behind a gateway,
 * callers share a connection, so neither their calls nor a stuck servlet's are reckoned against another's. Small replies are not
 * reckoned, and take no lock.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Each such field is written on the loop alone.
final class ReplyWindow {
    private static final ThrottledLog LOG = new ThrottledLog(ReplyWindow.class);

    /** The reply that a servlet is expected to send until it has sent one. It halves at each tick while calls are held. */
    private static final int FIRST_GUESS = 512 * 1024;

    private static final int MAX_LANES = 1024;

    /** The window while the server's memory for replies is used up. A peer with less than this unsent is never cut off. */
    private static final int LEAST_WINDOW = 256 * 1024;

    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long NOT_READING_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** An expectation that replies have confirmed halves at this slower tick, so that calls which never end cannot hold up more. */
    private static final long SLOW_TICK_NANOS = TimeUnit.SECONDS.toNanos(2);

    private record Key(long caller, String servlet) {}

    /** One caller's calls to one servlet. Guarded by the window's lock. */
    static final class Lane {
        private final Key key;
        private final Map<IncomingCall, Runnable> held = new LinkedHashMap<>(0);
        private volatile int expected;
        private boolean guessed;
        private int running;

        private long changedAt;

        private Lane(Key key, int guess) {
            this.key = key;
            this.expected = guess;
            this.guessed = guess > 0;
        }
    }

    private final Connection connection;
    private final UnreadReplies shared;
    private final long usualWindow;

    /** Streams have credit of their own, so nothing is expected of them. */
    private final Lane streams = new Lane(new Key(0, ""), 0);

    /** In the order of their last use. This and the next five are used on the loop alone. */
    private final Map<Key, Lane> lanes = new LinkedHashMap<>(2, 0.75f, true);

    private final Set<Lane> holding = new LinkedHashSet<>(0);
    private Lane lastLane = streams;
    private long lastSent;
    private boolean warned;
    private boolean reviewPosted;

    /** Written on the loop alone. */
    private volatile long unsent;

    private int heldCalls;

    ReplyWindow(Connection connection, UnreadReplies shared) {
        this.connection = connection;
        this.shared = shared;
        this.usualWindow = Math.min(connection.limits.maxConnectionMemory() / 2, shared.limit() / 4);
    }

    /** Returns the lane for a call that has just arrived. */
    Lane laneOf(long caller, String servlet, boolean stream) {
        if (stream) {
            return streams;
        }
        if (lastLane.key.caller != caller || !lastLane.key.servlet.equals(servlet)) {
            lastLane = lanes.computeIfAbsent(new Key(caller, servlet), key -> new Lane(key, FIRST_GUESS));
            if (lanes.size() > MAX_LANES) {
                // Its calls keep it for as long as they last.
                lanes.remove(lanes.keySet().iterator().next());
            }
        }
        return lastLane;
    }

    /** Returns whether {@code call} may go on now. Any thread. */
    boolean tryStart(IncomingCall call) {
        Lane lane = call.lane;
        if (lane.expected < MemoryBudget.SMALL_CALL && unsent < window()) {
            return true;
        }
        synchronized (this) {
            return call.reckoned || (lane.held.isEmpty() && start(call));
        }
    }

    /** Runs {@code resume} on the loop once {@code call} may go on, unless it is answered first. Any thread. */
    void hold(IncomingCall call, Runnable resume) {
        connection.post(() -> {
            if (!call.isAnswered()) {
                if (holding.add(call.lane)) {
                    call.lane.changedAt = connection.now();
                    connection.watchdog.wakeIn(TICK_NANOS);
                }
                synchronized (this) {
                    call.lane.held.put(call, resume);
                    heldCalls++;
                }
                reviewSoon();
            }
        });
    }

    private boolean start(IncomingCall call) {
        Lane lane = call.lane;
        long window = window();
        boolean crowded =
                lane.expected >= MemoryBudget.SMALL_CALL && unsent + (lane.running + 1L) * lane.expected > window;
        if (unsent >= window || (lane.running > 0 && crowded)) {
            return false;
        }
        call.reckoned = true;
        lane.running++;
        return true;
    }

    private long window() {
        return shared.isOver(1) ? Math.min(usualWindow, LEAST_WINDOW) : usualWindow;
    }

    /** Hears that a call has ended. {@code replySize} is negative unless it was accepted. */
    void onAnswered(IncomingCall call, int replySize) {
        Lane lane = call.lane;
        if (!call.reckoned
                && heldCalls == 0
                && replySize < MemoryBudget.SMALL_CALL
                && lane.expected < MemoryBudget.SMALL_CALL) {
            return;
        }
        synchronized (this) {
            if (call.reckoned) {
                lane.running--;
            } else if (lane.held.remove(call) != null) {
                heldCalls--;
            }
            if (replySize >= 0 && lane != streams) {
                // It follows a larger reply at once, and smaller ones slowly. Two calls always fit.
                int smoothed = lane.expected - (lane.expected - replySize) / 8;
                lane.expected = (int) Math.min(usualWindow / 2, Math.max(replySize, smoothed));
                lane.changedAt = connection.now();
                lane.guessed = false;
            }
        }
        reviewSoon();
    }

    private void reviewSoon() {
        if (heldCalls > 0 && !reviewPosted) {
            reviewPosted = true;
            connection.post(this::review);
        }
    }

    private void review() {
        reviewPosted = false;
        List<Runnable> resumed = new ArrayList<>();
        synchronized (this) {
            // The cheapest go first, so that a servlet with large replies cannot keep the others waiting.
            holding.stream()
                    .sorted(Comparator.comparingInt(lane -> lane.expected))
                    .forEachOrdered(lane -> release(lane, resumed));
            heldCalls -= resumed.size();
            holding.removeIf(lane -> lane.held.isEmpty());
        }
        resumed.forEach(Runnable::run);
    }

    private void release(Lane lane, List<Runnable> resumed) {
        for (var calls = lane.held.entrySet().iterator(); calls.hasNext(); calls.remove()) {
            Map.Entry<IncomingCall, Runnable> next = calls.next();
            if (!start(next.getKey())) {
                return;
            }
            resumed.add(next.getValue());
        }
    }

    /**
     * Counts a reply as waiting to be sent. Work already done is not thrown away for a peer that is merely slow, so this
     * fails only when replies have turned out far larger than was expected.
     */
    boolean tryHoldReply(int bytes) {
        if (unsent == 0) {
            lastSent = connection.now();
        }
        boolean full = unsent >= connection.limits.maxConnectionMemory();
        if ((full && isNotReading(connection.now())) || isPastShare(bytes)) {
            LOG.warn()
                    .log(
                            "Dropped a reply to {}, which has {} bytes of them unread",
                            connection.parameters.peer(),
                            unsent);
            return false;
        }
        unsent += bytes;
        shared.add(connection.peerTag(), bytes);
        if (unsent > LEAST_WINDOW) {
            connection.watchdog.wakeIn(NOT_READING_NANOS);
        }
        return true;
    }

    /** At twice the server's budget, a peer that holds a whole window gets no more. At three times, only small replies are kept. */
    private boolean isPastShare(int bytes) {
        return shared.isOver(2)
                && (Math.max(unsent, shared.heldBy(connection.peerTag())) >= usualWindow
                        || (shared.isOver(3) && bytes > MemoryBudget.SMALL_CALL));
    }

    void onReplyProgress() {
        lastSent = connection.now();
        warned = false;
    }

    void releaseReply(int bytes) {
        if (bytes > 0) {
            unsent -= bytes;
            shared.add(connection.peerTag(), -bytes);
            reviewSoon();
        }
    }

    /** Deals with a peer that does not read and with guesses that hold calls back, and returns when to look again. */
    long sweep(long now) {
        if (unsent > LEAST_WINDOW && isNotReading(now)) {
            onNotReading();
        }
        if (heldCalls == 0) {
            return unsent > LEAST_WINDOW ? NOT_READING_NANOS / 2 : Session.NEVER;
        }
        synchronized (this) {
            for (Lane lane : holding) {
                if (unsent < window() && now - lane.changedAt >= (lane.guessed ? TICK_NANOS : SLOW_TICK_NANOS)) {
                    lane.expected /= 2;
                    lane.changedAt = now;
                }
            }
        }
        reviewSoon();
        return TICK_NANOS;
    }

    private boolean isNotReading(long now) {
        return now - lastSent >= NOT_READING_NANOS;
    }

    private void onNotReading() {
        Peer peer = connection.parameters.peer();
        if (shared.isOver(1)) {
            LOG.warn()
                    .log(
                            "Closing the connection with {}: it does not read its {} bytes of replies, and others need the memory",
                            peer,
                            unsent);
            connection.close("The peer stopped reading");
        } else if (!warned) {
            warned = true;
            LOG.warn()
                    .log(
                            "{} is not reading its replies: {} bytes wait, and {} of its calls are held back",
                            peer,
                            unsent,
                            heldCalls);
        }
    }
}
