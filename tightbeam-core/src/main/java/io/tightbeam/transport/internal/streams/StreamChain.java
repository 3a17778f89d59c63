package io.tightbeam.transport.internal.streams;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.frame.DigestInfo;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.FrameAccess;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a stream of frames. If they are signed, each names the one before and a signed end follows the last, so
 * that a relay cannot drop, reorder, splice or cut off any unseen.
 */
public final class StreamChain {
    private volatile @Nullable Frame first;
    private volatile @Nullable Frame last;
    private volatile @Nullable Frame end;

    /**
     * Encodes the builder's message now, and returns the step that builds the stream's next frame on {@code executor}. If
     * frames are {@code linked}, each step must wait for the one before.
     */
    public Supplier<CompletableFuture<Frame>> extend(FrameBuilder builder, boolean linked, Executor executor) {
        FrameAccess.get().encodeMessage(builder);
        return () -> (linked ? link(builder) : builder).buildAsync(executor).thenApply(this::add);
    }

    /** Builds the signed end of the stream, and returns its encoding. */
    public CompletableFuture<byte[]> finish(FrameBuilder builder, Executor executor) {
        return link(FrameAccess.get().control(builder, Control.END_OF_STREAM))
                .buildAsync(executor)
                .thenApply(frame -> {
                    end = frame;
                    return FrameAccess.get().der(frame);
                });
    }

    private FrameBuilder link(FrameBuilder builder) {
        Frame previous = last;
        return previous == null ? builder : builder.previousFrame(previous);
    }

    /** Takes the stream's next frame, whose signature has been verified, and throws unless it may come here. */
    public void check(Frame frame, boolean linked) {
        boolean isEnd = Control.of(frame) == Control.END_OF_STREAM;
        Frame previous = last;
        if (end != null) {
            throw outOfOrder("A frame follows the end of the stream");
        }
        if ((linked || isEnd)
                && previous != null
                && frame.previousFrame().filter(link -> names(link, previous)).isEmpty()) {
            throw outOfOrder("A frame does not follow the one before it in the stream");
        }
        if ((linked || isEnd) && previous == null && frame.previousFrame().isPresent()) {
            throw outOfOrder("The stream's first frames are missing");
        }
        if (isEnd) {
            end = frame;
        } else {
            add(frame);
        }
    }

    /** Throws unless the signed end has come. */
    public void requireEnd() {
        if (end == null) {
            throw outOfOrder(
                    "This end is strict, and the stream has no signed end; it was cut short, or its sender does not send strict");
        }
    }

    public Frame add(Frame frame) {
        if (first == null) {
            first = frame;
        }
        last = frame;
        return frame;
    }

    /** Returns the frame that a duplex call's replies answer: the first message, or the end of a stream that had none. */
    public @Nullable Frame first() {
        return first != null ? first : end;
    }

    /** Returns the frame that a streaming call's reply answers: the last message, or the end of a stream that had none. */
    public @Nullable Frame last() {
        return last != null ? last : end;
    }

    private static boolean names(DigestInfo link, Frame previous) {
        return DigestAlgorithm.of(link.algorithm())
                .map(previous::digest)
                .filter(link::equals)
                .isPresent();
    }

    private static FrameException outOfOrder(String message) {
        return new FrameException(FrameException.Fault.OUT_OF_ORDER, message);
    }
}
