package io.tightbeam.transport.internal.session;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.call.Callers;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.EnvelopeFormat;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import io.tightbeam.transport.internal.wire.Violation;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Joins a link to a session: records in, envelopes out, and the hand-off from other threads. */
final class Connection implements Link.Events, RecordSplitter.Receiver {
    private static final ThrottledLog LOG = new ThrottledLog(Connection.class);

    /** Envelopes are gathered up to this size and then sealed together. */
    private static final int BATCH_SIZE = 32 * 1024;

    /**
     * A record holds at most this many envelopes, and answers leave once as many have been read. Without that, all calls
     * in flight would travel as one block, and each end would rest while the other works.
     */
    private static final int BATCH_ENVELOPES = 24;

    /** After this many batches other connections get a turn. */
    private static final int BATCHES_PER_TURN = 16;

    private static final int TASKS_PER_TURN = 2048;
    private static final int MAX_SCRATCH = 256 * 1024;
    private static final long PROTEST_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final ThreadLocal<EnvelopeFormat.@Nullable Writer> SCRATCH = new ThreadLocal<>();

    final Link link;
    final ConnectionParameters parameters;
    final Dialect dialect;
    final Limits limits;
    final Watchdog watchdog;

    private final RecordSplitter splitter;
    private final DerWriter.Sink sealer;

    /** Bounded by the calls under way: each posts to start, to be cancelled or to be answered. */
    private final Queue<Runnable> posted = new ConcurrentLinkedQueue<>();

    private final AtomicBoolean turnScheduled = new AtomicBoolean();
    private final Runnable turn = this::takeTurn;

    @SuppressWarnings("NullAway.Init")
    private Session session;

    private long now;
    private int readSinceFlush;
    private boolean flushComing;
    private boolean flushing;

    /** Set while the session is being asked for output, which it is until it has none. */
    private boolean pulling;

    private boolean finishing;
    private boolean ended;
    private volatile long peerTag;

    Connection(
            Link link,
            ConnectionParameters parameters,
            Dialect dialect,
            Limits limits,
            Duration idleTimeout,
            MemoryBudget partials) {
        this.link = link;
        this.parameters = parameters;
        this.dialect = dialect;
        this.limits = limits;
        this.now = link.loop().nanoTime();
        this.splitter = new RecordSplitter(partials);
        this.sealer = (bytes, offset, length) -> parameters.records().seal(bytes, offset, length, link);
        this.watchdog = new Watchdog(this, idleTimeout, now);
    }

    void start(Session first) {
        session = first;
        link.listen(this);
        watchdog.start();
    }

    /** Returns the peer's {@linkplain Callers tag}. Any thread. */
    long peerTag() {
        if (peerTag == 0) {
            peerTag = Callers.tagOf(parameters.peer());
        }
        return peerTag;
    }

    Session session() {
        return session;
    }

    void replaceSession(Session next) {
        session = next;
    }

    /** Returns the time at which the present event began. */
    long now() {
        return now;
    }

    long refreshNow() {
        now = link.loop().nanoTime();
        return now;
    }

    /** Runs {@code task} on the loop and then flushes, sharing one wake-up with other tasks. Any thread. */
    void post(Runnable task) {
        posted.add(task);
        scheduleTurn();
    }

    /** Like {@link #post}, but at once if this is the middle of the connection's own reading. Any thread. */
    void run(Runnable task) {
        if (link.loop().inLoop() && flushComing && !flushing) {
            task.run();
        } else {
            post(task);
        }
    }

    /** Sees to it that the session is soon asked for output. */
    void wantFlush() {
        if (!flushComing && !pulling) {
            scheduleTurn();
        }
    }

    /** Closes gently once the session has nothing more to send. */
    void finish() {
        finishing = true;
        wantFlush();
    }

    /** Closes now. */
    void close(String reason) {
        end(reason);
        link.close();
    }

    /** Tells the peer that it broke the protocol, if that can be done quickly, and closes. */
    void protest(String reason) {
        LOG.warn().log("Closing the connection with {}: {}", parameters.peer(), reason);
        Envelope protest = session.protest();
        end("The peer broke the protocol: " + reason);
        if (protest != null) {
            EnvelopeFormat.Writer writer = new EnvelopeFormat.Writer(new DerWriter(32));
            writer.write(protest, dialect);
            try {
                writer.output().writeTo(sealer);
            } catch (Violation spent) {
                link.close();
            }
        }
        watchdog.closeWithin(PROTEST_NANOS);
        link.finish();
    }

    /** Frees the buffer kept for records that arrive in pieces. */
    void trim() {
        if (!splitter.hasPartial()) {
            splitter.clear();
        }
    }

    private void end(String reason) {
        if (!ended) {
            ended = true;
            session.abort(reason);
        }
    }

    private void scheduleTurn() {
        if (!turnScheduled.get() && turnScheduled.compareAndSet(false, true)) {
            link.loop().execute(turn);
        }
    }

    private void takeTurn() {
        turnScheduled.set(false);
        refreshNow();
        flushComing = true;
        try {
            int budget = TASKS_PER_TURN;
            for (Runnable task; budget-- > 0 && (task = posted.poll()) != null; ) {
                task.run();
            }
        } finally {
            if (!posted.isEmpty()) {
                scheduleTurn();
            }
            flush();
        }
    }

    @Override
    public void onBytes(byte[] bytes, int offset, int length) {
        if (ended) {
            return;
        }
        watchdog.onRead(refreshNow());
        flushComing = true;
        try {
            splitter.split(bytes, offset, length, this);
            watchdog.onPartial(splitter.hasPartial(), now);
        } catch (DerException | Violation e) {
            protest(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public int limitFor(int tag) {
        if (tag != parameters.records().tag()) {
            throw new DerException(
                    0,
                    "Expected a record tagged " + Tags.name(parameters.records().tag()) + " but found "
                            + Tags.name(tag));
        }
        return parameters.records().limit();
    }

    @Override
    public boolean onRecord(byte[] bytes, int offset, int length) {
        watchdog.onPartial(false, now);
        Slice envelopes = parameters.records().open(bytes, offset, length);
        DerReader in = envelopes.reader();
        while (in.hasNext() && !ended) {
            session.receive(EnvelopeFormat.read(in, envelopes.array(), dialect));
            readSinceFlush++;
        }
        if (readSinceFlush >= BATCH_ENVELOPES && !flushing) {
            flush();
            flushComing = true;
        }
        return !ended;
    }

    @Override
    public void onReadComplete() {
        if (splitter.isShortOfMemory()) {
            trim();
        }
        flush();
    }

    @Override
    public void onWritable() {
        watchdog.onBlocked(false, refreshNow());
        if (!flushing) {
            flush();
        }
    }

    @Override
    public void onInputEnded() {
        if (ended) {
            return;
        }
        if (splitter.hasPartial()) {
            LOG.warn().log("{} stopped sending in the middle of an envelope", parameters.peer());
        }
        if (session.outlivesInput()) {
            session.drain();
        } else {
            close("The peer closed the connection");
        }
    }

    @Override
    public void onClosed() {
        end("The connection was lost");
        watchdog.stop();
        splitter.clear();
    }

    private void flush() {
        if (flushing || ended) {
            flushComing = false;
            if (!ended) {
                scheduleTurn();
            }
            return;
        }
        // Taken rather than shared: an in-process peer on the same thread answers in the middle of our flush.
        EnvelopeFormat.Writer kept = SCRATCH.get();
        SCRATCH.set(null);
        EnvelopeFormat.Writer writer = kept != null ? kept : new EnvelopeFormat.Writer(new DerWriter(BATCH_SIZE));
        boolean drained = false;
        boolean oversized = false;
        flushing = true;
        flushComing = false;
        readSinceFlush = 0;
        try {
            if (parameters.records().isWornOut()) {
                session.drain();
            }
            for (int i = 0; i < BATCHES_PER_TURN && !drained && link.isWritable(); i++) {
                drained = writeBatch(writer);
                oversized |= writer.output().size() > MAX_SCRATCH;
            }
            link.flush();
        } catch (Violation e) {
            close(String.valueOf(e.getMessage()));
        } finally {
            flushing = false;
            SCRATCH.set(oversized ? null : writer);
        }
        watchdog.onBlocked(!link.isWritable(), now);
        if (drained && finishing && !ended) {
            end("The connection was closed");
            watchdog.closeWithin(limits.stallTimeout().toNanos());
            link.finish();
        } else if (!drained && link.isWritable()) {
            scheduleTurn();
        }
    }

    /** Writes one batch and returns whether the session ran out of envelopes. */
    private boolean writeBatch(EnvelopeFormat.Writer writer) {
        DerWriter batch = writer.output();
        batch.reset();
        Envelope envelope;
        int room = BATCH_ENVELOPES;
        do {
            pulling = true;
            envelope = session.next();
            pulling = false;
            if (envelope != null) {
                writer.write(envelope, dialect);
            }
            // A single-flight response may fill a record by itself.
        } while (envelope != null
                && !(envelope instanceof Envelope.Response)
                && batch.size() < BATCH_SIZE
                && --room > 0);
        if (batch.size() > 0) {
            batch.writeTo(sealer);
            watchdog.onWrite(now);
        }
        return envelope == null;
    }
}
