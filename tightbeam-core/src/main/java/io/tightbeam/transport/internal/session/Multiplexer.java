package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Credit;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Ping;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** What both roles of a multiplexed connection share: the stream table, credit, pings and expiry. */
final class Multiplexer<S extends MuxStream> {
    final StreamTable<S> streams = new StreamTable<>();
    final MuxWriter writer;

    /** The highest id that the peer has opened. */
    long lastPeerStream;

    private final Connection connection;
    private long pings;

    Multiplexer(Connection connection) {
        this.connection = connection;
        this.writer = new MuxWriter(connection);
    }

    /** Handles a Credit or a Ping, and refuses whatever else the role did not handle itself. */
    void receiveCommon(Envelope envelope) {
        if (envelope instanceof Credit credit) {
            S stream = streams.get(credit.stream());
            if (stream != null) {
                writer.grant(stream, credit.limit());
            }
        } else if (envelope instanceof Ping ping) {
            if (!ping.ack()) {
                writer.control(new Ping(true, ping.opaque()));
            }
        } else {
            throw new Violation("A " + envelope.getClass().getSimpleName() + " envelope is out of place");
        }
    }

    /** Checks the id of a stream that the peer opens; clients use odd ids and servers even ones. */
    void checkOpened(long id, boolean odd) {
        if (id <= lastPeerStream || (id % 2 == 1) != odd) {
            throw new Violation("Stream " + id + " is not a rising " + (odd ? "odd" : "even") + " id");
        }
        lastPeerStream = id;
    }

    /** Returns the stream that an envelope names, or null if it has ended, which is an ordinary race. */
    @Nullable
    S find(long id) {
        if (id == 0) {
            throw new Violation("0 is not a stream");
        }
        return streams.get(id);
    }

    void checkChunk(Slice payload) {
        int limit = connection.parameters.ownLimits().chunkSize();
        if (payload.length() > limit) {
            throw new Violation("A chunk has " + payload.length() + " bytes but the limit is " + limit);
        }
    }

    /** Counts a received envelope against the stream's credit. */
    void count(MuxStream stream) {
        if (++stream.received > stream.receiveLimit) {
            throw new Violation("Stream " + stream.id + " went past its credit");
        }
        stream.lastProgress = connection.now();
    }

    /** Counts a chunk of a frame, which is as good as consumed once it has arrived. */
    void spendCredit(MuxStream stream, boolean last) {
        count(stream);
        if (!last) {
            consumed(stream);
        }
    }

    /** Notes that a chunk has been taken, and grants more credit when half has been. */
    void consumed(MuxStream stream) {
        int window = connection.parameters.ownLimits().credit();
        if (stream.receiveLimit - ++stream.consumed <= window / 2) {
            stream.receiveLimit = stream.consumed + window;
            writer.control(new Credit(stream.id, stream.receiveLimit));
        }
    }

    boolean ping() {
        writer.control(new Ping(false, pings++));
        return true;
    }

    Envelope protest(long lastProcessed) {
        return new GoAway(lastProcessed, GoAway.PROTOCOL_ERROR);
    }

    /** Expires what is due among {@code all}, a snapshot, and returns the nanoseconds until the next is. */
    static long sweep(Collection<? extends MuxStream> all, long now) {
        long next = Session.NEVER;
        for (MuxStream stream : all) {
            long left = stream.timeLeft(now);
            if (left <= 0) {
                stream.expire();
            } else {
                next = Math.min(next, left);
            }
        }
        return next;
    }
}
