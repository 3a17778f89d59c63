package io.tightbeam.transport.internal.streams;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.frame.DigestInfo;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Links each frame of a signed stream to the one before, so that a relay cannot drop, reorder or splice any unseen. */
public final class StreamChain {
    private volatile @Nullable Frame first;
    private volatile @Nullable Frame last;

    /**
     * Encodes the builder's message now, and returns the step that builds the stream's next frame on {@code executor}. The
     * frame is linked if its type demands a signature, so each step must wait for the one before.
     */
    public Supplier<CompletableFuture<Frame>> extend(FrameBuilder builder, MessageType<?> type, Executor executor) {
        FrameAccess.get().encodeMessage(builder);
        return () -> {
            Frame previous = last;
            if (previous != null && isLinked(type)) {
                builder.previousFrame(previous);
            }
            return builder.buildAsync(executor).thenApply(this::add);
        };
    }

    /** Takes the stream's next frame, whose signature has been verified, and throws unless it follows the last. */
    public void check(Frame frame, @Nullable MessageType<?> type) {
        Frame previous = last;
        if (isLinked(type)
                && previous != null
                && !frame.previousFrame().filter(link -> names(link, previous)).isPresent()) {
            throw new FrameException(
                    FrameException.Fault.OUT_OF_ORDER, "A frame does not follow the one before it in the stream");
        }
        if (isLinked(type) && previous == null && frame.previousFrame().isPresent()) {
            throw new FrameException(FrameException.Fault.OUT_OF_ORDER, "The stream's first frames are missing");
        }
        add(frame);
    }

    public Frame add(Frame frame) {
        if (first == null) {
            first = frame;
        }
        last = frame;
        return frame;
    }

    public @Nullable Frame first() {
        return first;
    }

    public @Nullable Frame last() {
        return last;
    }

    private static boolean names(DigestInfo link, Frame previous) {
        return DigestAlgorithm.of(link.algorithm())
                .map(previous::digest)
                .filter(link::equals)
                .isPresent();
    }

    private static boolean isLinked(@Nullable MessageType<?> type) {
        return type != null && type.demands().nonRepudiable();
    }
}
