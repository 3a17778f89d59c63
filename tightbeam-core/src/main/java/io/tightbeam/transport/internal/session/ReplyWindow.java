package io.tightbeam.transport.internal.session;

import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Peer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Bounds the replies that wait for one connection's peer, by holding its calls back before their handlers run.
 *
 * <p>A reply's size is unknown until it exists, so each running call is reckoned at what its servlet has lately sent on this
 * connection. Calls start while those and the unsent replies fit the window. Small replies are not reckoned, and take no lock.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Each such field is written on the loop alone.
final class ReplyWindow {
    private static final ThrottledLog LOG = new ThrottledLog(ReplyWindow.class);

    /** The reply that a servlet is expected to send until it has sent one. It halves at each tick while calls are held. */
    private static final int FIRST_GUESS = 512 * 1024;

    private static final int MAX_SERVLETS = 64;

    /** The window while the server's memory for replies is used up. A peer with less than this unsent is never cut off. */
    private static final int LEAST_WINDOW = 256 * 1024;

    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long NOT_READING_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** The calls to one servlet. Guarded by the window's lock. */
    static final class Lane {
        private final Map<IncomingCall, Runnable> held = new LinkedHashMap<>(0);
        private volatile int expected;
        private boolean guessed;
        private int running;

        private Lane(int guess) {
            this.expected = guess;
            this.guessed = guess > 0;
        }
    }

    private final Connection connection;
    private final MemoryBudget shared;
    private final long usualWindow;

    /** Streams have credit of their own, so nothing is expected of them. */
    private final Lane streams = new Lane(0);

    /** Used on the loop alone, as are the next four. */
    private final Map<String, Lane> lanes = new HashMap<>(2);

    private long lastSent;
    private long lastTick;
    private boolean warned;
    private boolean reviewPosted;

    /** Written on the loop alone. */
    private volatile long unsent;

    private volatile int heldCalls;
    private long reckoned;

    ReplyWindow(Connection connection, MemoryBudget shared) {
        this.connection = connection;
        this.shared = shared;
        this.usualWindow = Math.min(connection.limits.maxConnectionMemory() / 2, shared.limit() / 4);
    }

    /** Returns the lane for a call that has just arrived. */
    Lane laneOf(String servlet, boolean stream) {
        Lane known = stream ? streams : lanes.get(servlet);
        return known != null
                ? known
                : lanes.computeIfAbsent(lanes.size() < MAX_SERVLETS ? servlet : "", name -> new Lane(FIRST_GUESS));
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
                if (heldCalls == 0) {
                    lastTick = connection.now();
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
        if (unsent >= window
                || (lane.running > 0
                        && lane.expected >= MemoryBudget.SMALL_CALL
                        && unsent + reckoned + lane.expected > window)) {
            return false;
        }
        call.reckoned = true;
        lane.running++;
        reckoned += lane.expected;
        return true;
    }

    private long window() {
        return shared.held() > shared.limit() ? Math.min(usualWindow, LEAST_WINDOW) : usualWindow;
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
                reckoned -= lane.expected;
            } else if (lane.held.remove(call) != null) {
                heldCalls--;
            }
            if (replySize >= 0 && lane != streams) {
                expect(lane, lane.guessed ? replySize : (lane.expected + replySize) / 2);
                lane.guessed = false;
            }
        }
        reviewSoon();
    }

    private void expect(Lane lane, int size) {
        reckoned += (long) lane.running * (size - lane.expected);
        lane.expected = size;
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
            Stream.concat(Stream.of(streams), lanes.values().stream())
                    .filter(lane -> !lane.held.isEmpty())
                    .sorted(Comparator.comparingInt(lane -> lane.expected))
                    .forEachOrdered(lane -> release(lane, resumed));
            heldCalls -= resumed.size();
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
        if ((full && isNotReading(connection.now())) || (unsent >= usualWindow && shared.held() / 2 > shared.limit())) {
            LOG.warn()
                    .log(
                            "Dropped a reply to {}, which has {} bytes of them unread",
                            connection.parameters.peer(),
                            unsent);
            return false;
        }
        unsent += bytes;
        shared.charge(bytes);
        if (unsent > LEAST_WINDOW) {
            connection.watchdog.wakeIn(NOT_READING_NANOS);
        }
        return true;
    }

    void onReplyProgress() {
        lastSent = connection.now();
        warned = false;
    }

    void releaseReply(int bytes) {
        if (bytes > 0) {
            unsent -= bytes;
            shared.release(bytes);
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
        if (now - lastTick >= TICK_NANOS) {
            lastTick = now;
            synchronized (this) {
                lanes.values().stream()
                        .filter(lane -> lane.guessed && !lane.held.isEmpty() && unsent < window())
                        .forEach(lane -> expect(lane, lane.expected / 2));
            }
            reviewSoon();
        }
        return TICK_NANOS - (now - lastTick);
    }

    private boolean isNotReading(long now) {
        return now - lastSent >= NOT_READING_NANOS;
    }

    private void onNotReading() {
        Peer peer = connection.parameters.peer();
        if (shared.held() > shared.limit()) {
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
