package io.tightbeam.transport.internal.streams;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.DerException;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.internal.util.MemoryLease;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import io.tightbeam.transport.internal.wire.Violation;
import io.tightbeam.transport.internal.wire.WireDialect;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads a stream that is a run of frames, however they fall into chunks. */
public final class FrameDecoder<T> implements Decoder<T>, RecordSplitter.Receiver {
    /** Turns frames into items. It gets the next frame only when it is done with the last. */
    public interface Reader<T> {
        /** Completes with the frame's item, or with null if it is the signed end of the stream. */
        CompletableFuture<@Nullable T> read(Frame frame, MemoryGrant memory);

        /** Hears that the stream has ended cleanly, and throws if it may not end here. */
        void end();
    }

    private final WireDialect dialect;
    private final Limits limits;
    private final MemoryBudget memory;
    private final Reader<T> opener;
    private final RecordSplitter splitter;

    private byte[] chunk = {};
    private int used;
    private byte @Nullable [] whole;
    private @Nullable Frame waiting;
    private @Nullable CompletableFuture<@Nullable T> opening;
    private @Nullable MemoryLease lease;

    public FrameDecoder(WireDialect dialect, Limits limits, MemoryBudget memory, Reader<T> opener) {
        this.dialect = dialect;
        this.limits = limits;
        this.memory = memory;
        this.opener = opener;
        this.splitter = new RecordSplitter(memory);
    }

    @Override
    public void feed(byte[] next) {
        chunk = next;
        used = 0;
    }

    @Override
    public @Nullable T next() {
        return advance(true);
    }

    @Override
    public void skipTrailer() {
        advance(false);
    }

    private @Nullable T advance(boolean itemWanted) {
        T item = null;
        while (item == null) {
            if (opening == null) {
                Frame frame = waiting != null ? waiting : nextFrame();
                boolean unwanted = frame != null && !itemWanted && Control.of(frame) == null;
                waiting = unwanted ? frame : null;
                if (frame == null || unwanted) {
                    return null;
                }
                lease = new MemoryLease(memory);
                opening = opener.read(frame, lease);
            }
            CompletableFuture<@Nullable T> opened = opening;
            if (!opened.isDone()) {
                return null;
            }
            opening = null;
            requireNonNull(lease).close();
            item = Futures.join(opened);
        }
        return item;
    }

    @Override
    public @Nullable CompletableFuture<?> pending() {
        return opening;
    }

    private @Nullable Frame nextFrame() {
        try {
            used += splitter.split(chunk, used, chunk.length - used, this);
            byte[] der = whole;
            if (der == null) {
                return null;
            }
            whole = null;
            splitter.clear();
            return FrameAccess.get().adopt(der, dialect.frames());
        } catch (DerException e) {
            throw new FrameException(Fault.MALFORMED_MESSAGE, "The stream is not a run of frames: " + e.getMessage());
        } catch (Violation e) {
            throw new FrameException(Fault.NO_ROOM, "No memory is free for the stream's next frame");
        }
    }

    @Override
    public int limitFor(int tag) {
        if (tag != Tags.SEQUENCE) {
            throw new DerException(0, "Expected a frame but found " + Tags.name(tag));
        }
        return limits.maxFrameSize();
    }

    @Override
    public boolean onRecord(byte[] bytes, int offset, int length) {
        whole = Arrays.copyOfRange(bytes, offset, offset + length);
        return false;
    }

    @Override
    public boolean isDry() {
        return waiting == null && opening == null && used == chunk.length;
    }

    @Override
    public void end() {
        if (splitter.hasPartial()) {
            throw new FrameException(Fault.MALFORMED_MESSAGE, "The stream ends in the middle of a frame");
        }
        opener.end();
    }

    @Override
    public void release() {
        if (lease != null) {
            lease.close();
        }
        splitter.clear();
    }
}
