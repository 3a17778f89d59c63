package io.tightbeam.transport.internal.session;

import io.tightbeam.der.DerException;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Frames;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a frame from its chunks, holding memory in proportion to what has arrived rather than what is declared.
 *
 * <p>It is empty again once the frame is finished or discarded, so frames that arrive whole can share one.
 */
final class FrameAssembler {
    private static final ThrottledLog LOG = new ThrottledLog(FrameAssembler.class);
    private static final int GROWTH = 5;
    private static final byte[] NOTHING = new byte[0];

    private final Connection connection;
    private final MemoryBudget memory;
    private byte[] bytes = NOTHING;
    private int size;
    private long declared;

    FrameAssembler(Connection connection, MemoryBudget memory) {
        this.connection = connection;
        this.memory = memory;
    }

    /** Adds a chunk, or throws {@link Refusal}. */
    void append(Slice chunk) {
        if (declared == 0) {
            readDeclared(chunk);
        }
        long needed = (long) size + chunk.length();
        if (declared != 0 && needed > declared) {
            throw invalid(new DerException((int) declared, "Bytes trail the frame").getMessage());
        }
        if (needed > bytes.length) {
            int capacity = (int) (declared == 0 ? needed : Math.min(declared, GROWTH * needed));
            if (!memory.tryReserve(capacity - bytes.length, declared <= MemoryBudget.SMALL_CALL)) {
                throw new Refusal(Status.BUSY, "No memory is free for the frame");
            }
            bytes = Arrays.copyOf(bytes, capacity);
        }
        System.arraycopy(chunk.array(), chunk.offset(), bytes, size, chunk.length());
        size += chunk.length();
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** Decodes the frame, or throws {@link Refusal}. On success the caller owes the budget {@code frame.size()}. */
    Frame finish() {
        if (size != bytes.length) {
            throw invalid(
                    new DerException(1, "The frame declares " + declared + " bytes but has " + size).getMessage());
        }
        try {
            Frame frame = FrameAccess.get().adopt(bytes, connection.dialect.frames());
            empty();
            return frame;
        } catch (DerException e) {
            throw invalid(e.getMessage());
        }
    }

    /** Frees whatever has been gathered and not handed over. */
    void discard() {
        if (bytes.length > 0) {
            memory.release(bytes.length);
        }
        empty();
    }

    private void empty() {
        bytes = NOTHING;
        size = 0;
        declared = 0;
    }

    private void readDeclared(Slice chunk) {
        Slice start = chunk;
        if (size > 0) {
            byte[] joined = Arrays.copyOf(bytes, size + Math.min(chunk.length(), RecordSplitter.MAX_HEADER));
            System.arraycopy(chunk.array(), chunk.offset(), joined, size, joined.length - size);
            start = Slice.of(joined);
        }
        try {
            declared = RecordSplitter.declaredSize(start.array(), start.offset(), start.length());
        } catch (DerException e) {
            throw invalid(e.getMessage());
        }
        if (declared > connection.limits.maxFrameSize()) {
            throw invalid(new DerException(1, Frames.tooLarge(declared, connection.limits)).getMessage());
        }
    }

    private Refusal invalid(@Nullable String reason) {
        LOG.warn().log("Refused a frame from {}: {}", connection.parameters.peer(), reason);
        return new Refusal(Status.INVALID, String.valueOf(reason));
    }

    /** One frame cannot be taken, though the connection is sound. */
    static final class Refusal extends RuntimeException {
        private final Status status;

        Refusal(Status status, String reason) {
            super(reason, null, false, false);
            this.status = status;
        }

        Outcome ofRequest() {
            return Outcome.refused(status, String.valueOf(getMessage()));
        }

        Outcome ofReply() {
            return Outcome.failed(status, "The reply was refused: " + getMessage());
        }
    }
}
