package io.tightbeam.semp.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.tightbeam.testing.fuzz.Parser;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A connection's bytes, cut into frames. */
public final class FuzzedInbox {
    private static final int LIMIT = 64;

    private FuzzedInbox() {}

    /** The first byte is the size of the pieces in which the rest arrives. */
    public static Parser parser() {
        List<byte[]> seeds = List.of(new byte[] {2, 0, 0, 0, 1, 7, 0, 0, 0, 3, 1, 2, 3});
        return Parser.of("framing", seeds, input -> {
            if (input.length > 0) {
                ByteBuffer stream = ByteBuffer.wrap(input, 1, input.length - 1);
                assertThat(cut(stream.duplicate(), 1 + (input[0] & 0xff))).isEqualTo(expected(stream));
            }
        });
    }

    /** Returns each frame, and then the fault that ended the connection. */
    private static List<Object> cut(ByteBuffer stream, int piece) {
        EmbeddedChannel channel = new EmbeddedChannel();
        Inbox inbox = new Inbox(channel, bytes -> assertThat(bytes).isLessThanOrEqualTo(4L * LIMIT), Refusal::of);
        channel.pipeline().addLast(inbox);
        List<Object> seen = new ArrayList<>();
        while (true) {
            CompletableFuture<byte[]> frame = new CompletableFuture<>();
            inbox.next(LIMIT, Duration.ofHours(1), frame);
            while (!frame.isDone() && stream.hasRemaining()) {
                byte[] next = new byte[Math.min(piece, stream.remaining())];
                stream.get(next);
                channel.writeInbound(Unpooled.wrappedBuffer(next));
            }
            if (!frame.isDone()) {
                channel.close();
            }
            assertThat(frame).isDone();
            seen.add(frame.<Object>handle(
                            (bytes, failure) -> failure == null ? ByteBuffer.wrap(bytes) : ((Refusal) failure).fault())
                    .join());
            if (frame.isCompletedExceptionally()) {
                channel.finishAndReleaseAll();
                return seen;
            }
        }
    }

    private static List<Object> expected(ByteBuffer stream) {
        List<Object> seen = new ArrayList<>();
        Fault end = Fault.CLOSED;
        while (stream.remaining() >= Integer.BYTES) {
            long length = Integer.toUnsignedLong(stream.getInt());
            if (length == 0 || length > LIMIT) {
                end = length == 0 ? Fault.PROTOCOL_ERROR : Fault.PAYLOAD_TOO_LARGE;
                break;
            }
            if (length > stream.remaining()) {
                break;
            }
            byte[] frame = new byte[(int) length];
            stream.get(frame);
            seen.add(ByteBuffer.wrap(frame));
        }
        seen.add(end);
        return seen;
    }
}
