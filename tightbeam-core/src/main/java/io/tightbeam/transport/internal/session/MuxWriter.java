package io.tightbeam.transport.internal.session;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Violation;
import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses what a multiplexed connection sends next: control envelopes, then a chunk from each stream in turn. */
final class MuxWriter {
    /** Far more than an honest peer can leave waiting, since it has at most 1,024 streams. */
    private static final int MAX_CONTROL = 8192;

    private static final int MAX_PING_ACKS = 4;

    /** Where a stream's outbound frame waits. */
    enum Place {
        NOWHERE,
        FOR_ROOM,
        FOR_TURN,
        FOR_CREDIT
    }

    private final Connection connection;
    private final int chunkSize;
    private final ArrayDeque<Envelope> control = new ArrayDeque<>(2);
    private final ArrayDeque<MuxStream> ready = new ArrayDeque<>(2);

    /** Frames of several chunks wait here, so that the peer never reassembles more than half its memory at once. */
    private final ArrayDeque<MuxStream> large = new ArrayDeque<>(2);

    private long largeBytes;
    private int pingAcks;

    MuxWriter(Connection connection) {
        this.connection = connection;
        this.chunkSize = connection.parameters.peerLimits().chunkSize();
    }

    void control(Envelope envelope) {
        if (envelope instanceof Envelope.Ping ping && ping.ack() && ++pingAcks > MAX_PING_ACKS) {
            pingAcks--;
            return;
        }
        control.add(envelope);
        connection.wantFlush();
    }

    /** Throws if the peer keeps asking for answers that it does not read. */
    void checkBacklog() {
        if (control.size() > MAX_CONTROL) {
            throw new Violation("More than " + MAX_CONTROL + " answers wait to be read");
        }
    }

    void send(MuxStream stream, byte[] frame) {
        stream.outbound = frame;
        stream.sentBytes = 0;
        if (frame.length <= chunkSize || !stream.reassembled) {
            queue(stream);
        } else {
            stream.place = Place.FOR_ROOM;
            large.add(stream);
            admitLarge();
        }
        connection.wantFlush();
    }

    void grant(MuxStream stream, long limit) {
        if (limit > stream.sendLimit) {
            stream.sendLimit = limit;
            if (stream.place == Place.FOR_CREDIT) {
                queue(stream);
                connection.wantFlush();
            }
        }
    }

    /** Drops whatever of the stream's frame is still unsent. */
    void withdraw(MuxStream stream) {
        if (stream.place == Place.FOR_ROOM) {
            large.remove(stream);
            stream.outbound = null;
        } else if (stream.place == Place.FOR_TURN) {
            ready.remove(stream);
        }
        if (stream.place != Place.NOWHERE) {
            release(stream);
            connection.wantFlush();
        }
    }

    /** Returns the streams that have something queued, though they may have no id yet. */
    List<MuxStream> queued() {
        return Stream.concat(ready.stream(), large.stream()).toList();
    }

    @Nullable
    Envelope next() {
        Envelope urgent = control.poll();
        if (urgent != null) {
            if (urgent instanceof Envelope.Ping ping && ping.ack()) {
                pingAcks--;
            }
            return urgent;
        }
        MuxStream stream = ready.poll();
        if (stream == null) {
            return null;
        }
        byte[] frame = requireNonNull(stream.outbound);
        Slice payload = new Slice(frame, stream.sentBytes, Math.min(chunkSize, frame.length - stream.sentBytes));
        stream.sentBytes += payload.length();
        stream.sent++;
        stream.lastProgress = connection.now();
        boolean last = stream.sentBytes == frame.length;
        if (last) {
            release(stream);
        } else {
            queue(stream);
        }
        return stream.wrap(payload, payload.offset() == 0, last);
    }

    private void queue(MuxStream stream) {
        if (stream.sent < stream.sendLimit) {
            stream.place = Place.FOR_TURN;
            ready.add(stream);
        } else {
            stream.place = Place.FOR_CREDIT;
        }
    }

    private void release(MuxStream stream) {
        byte[] frame = stream.outbound;
        stream.outbound = null;
        stream.place = Place.NOWHERE;
        if (frame != null && frame.length > chunkSize && stream.reassembled) {
            largeBytes -= frame.length;
        }
        admitLarge();
    }

    private void admitLarge() {
        for (MuxStream stream = large.peek(); stream != null; stream = large.peek()) {
            int size = requireNonNull(stream.outbound).length;
            if (largeBytes > 0 && largeBytes + size > connection.limits.maxConnectionMemory() / 2) {
                return;
            }
            largeBytes += size;
            queue(large.remove());
        }
    }
}
