package io.tightbeam.transport.internal.wire;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Version;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.transport.Limits;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/** Facts about frames that both ends of a call act on. */
public final class Frames {
    private static final int MAX_INLINE_SIZE = 256 * 1024;

    private static final byte[] OPENING =
            Frame.builder().id("").order(0).messageBytes(new byte[0]).build().encode();

    private Frames() {}

    /** Returns whether opening {@code frame} is brief enough for an event loop. */
    public static boolean isLight(Frame frame) {
        return frame.size() <= MAX_INLINE_SIZE && !frame.isCompressed() && !frame.isSigned() && !frame.isConfidential();
    }

    /** Returns the frame that gates see at the opening of a stream: no id, order 0 and no message. */
    public static Frame opening(WireDialect dialect) {
        return FrameAccess.get().adopt(OPENING, dialect.frames());
    }

    /** Throws if the frame's lifetime has passed. */
    public static void checkLifetime(Frame frame, Clock clock) {
        if (frame.lifetime().isPresent() && frame.isExpired(clock.instant())) {
            throw new FrameException(FrameException.Fault.EXPIRED, "The frame's lifetime has passed");
        }
    }

    /** Returns why {@code frame} cannot be sent on such a connection, or null if it can. */
    public static @Nullable String unsendable(Frame frame, WireDialect dialect, Limits limits) {
        if (frame.size() > limits.maxFrameSize()) {
            return tooLarge(frame.size(), limits);
        }
        if (frame.size() > dialect.peerLimits().maxFrameSize()) {
            return "The frame has " + frame.size() + " bytes but dialect '" + dialect.name() + "' allows "
                    + dialect.peerLimits().maxFrameSize();
        }
        FrameDialect own = FrameAccess.get().dialect(frame);
        if (own != dialect.frames() && (frame.version() != Version.V0 || frame.isCompressed())) {
            return "The frame is in dialect '" + own.name() + "' but the connection speaks '" + dialect.name() + "'";
        }
        return null;
    }

    public static String tooLarge(long size, Limits limits) {
        return "The frame has " + size + " bytes but the limit is " + limits.maxFrameSize()
                + "; send less or raise max-message-size";
    }
}
