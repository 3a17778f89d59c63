package io.tightbeam.transport.internal.session;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Credit;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Ping;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One end of a connection, driven by a script of four bytes a move: what the peer sends, what the application does, and
 * how time passes. Nothing may be thrown, whatever is sent must decode, and closing must free everything.
 */
abstract class ScriptedEnd {
    private static final List<Frame> FRAMES = Stream.of(1, 300, 40_000, 66 * 16_384)
            .map(size -> Frame.builder()
                    .id("a")
                    .order(1)
                    .messageBytes(new byte[size])
                    .build())
            .toList();

    private static final List<byte[]> ENCODED =
            FRAMES.stream().map(Frame::encode).toList();
    private static final int MAX_MOVES = 100;

    enum Move {
        OPEN,
        DATA,
        END,
        CREDIT,
        CANCEL,
        GO_AWAY,
        PING,
        REQUEST,
        RESPONSE,
        NOISE,
        FLOOD,
        WAIT,
        WRITABLE,
        END_INPUT,
        CALL,
        ANSWER,
        GIVE_UP,
        TAKE,
        PUBLISH,
        DRAIN;

        byte[] of(int stream, int a, int b) {
            return new byte[] {(byte) ordinal(), (byte) stream, (byte) a, (byte) b};
        }
    }

    final FakeLink link = new FakeLink();
    private final Map<Long, Integer> sentOfFrame = new HashMap<>();

    /** Makes one of the application's moves on its {@code index}th call. */
    abstract void act(Move move, int index, int a, int b);

    abstract void onSent(Envelope envelope);

    abstract void checkClosed();

    /** The frame that is past its credit is slow to send, so only one choice in 256 gives it. */
    static Frame frame(int choice) {
        return FRAMES.get(choice == 3 ? 3 : choice % 3);
    }

    final void play(byte[] script) {
        for (int at = 0; at + 4 <= Math.min(script.length, 4 * MAX_MOVES); at += 4) {
            int first = script[at] & 0xff;
            Move move = Move.values()[(first & 0x7f) % Move.values().length];
            make(move, script[at + 1] & 0xff, script[at + 2] & 0xff, script[at + 3] & 0xff);
            // With the high bit set, the next move races with the tasks that this one posted.
            if (first < 0x80) {
                link.sent().forEach(this::onSent);
            }
        }
        link.close();
        link.sent().forEach(this::onSent);
        checkClosed();
    }

    private void make(Move move, int stream, int a, int b) {
        long id = stream < 128 ? 2L * stream + 1 : stream < 255 ? 2L * (stream - 128) : 0xffff_ffffL;
        CallHeader header = new CallHeader("", (b >> 3) * 1000L, Map.of());
        Outcome outcome = b % 4 == 0 ? Outcome.ACCEPTED : new Outcome(Status.values()[2 + b % 8], "no", b > 127, null);
        switch (move) {
            case OPEN -> send(new Open(id, b % 2 == 1, CallKind.values()[(b >> 1) % 4 % 3], next(id, a), header));
            case DATA -> send(new Data(id, b % 2 == 1, next(id, a)));
            case END -> send(new End(id, outcome, next(id, a)));
            case CREDIT -> send(new Credit(id, b == 255 ? Long.MAX_VALUE : a + 256L * b));
            case CANCEL -> send(new Cancel(id, a));
            case GO_AWAY -> send(new GoAway(id, a));
            case PING -> send(new Ping(b % 2 == 1, a));
            case REQUEST ->
                send(new Request(a < 128 ? Slice.of(ENCODED.get(a % 3)) : Slice.of(Hex.bytes("3000")), header));
            case RESPONSE -> send(new Response(outcome, a < 128 ? Slice.of(ENCODED.get(a % 3)) : Slice.EMPTY));
            case NOISE -> feed(Arrays.copyOf(new byte[] {(byte) 0xa0, (byte) a, (byte) b}, stream % 8));
            case FLOOD -> IntStream.range(0, b).forEach(i -> send(new Data(id, false, next(id, a % 64))));
            case WAIT -> link.advance(Duration.ofMillis(a * (b % 2 == 0 ? 10L : 2000L)));
            case WRITABLE -> link.setWritable(a % 2 == 1);
            case END_INPUT -> link.endInput();
            default -> act(move, stream, a, b);
        }
    }

    /** Returns the next piece of the frame that the peer is sending on a stream; 255 asks for a whole chunk. */
    private Slice next(long id, int size) {
        if (size == 254 || size == 253) {
            return Slice.of(new byte[size == 254 ? 16_385 : 5]);
        }
        byte[] frame = ENCODED.get((int) (id / 2 % ENCODED.size()));
        int from = sentOfFrame.getOrDefault(id, 0) % frame.length;
        int length = Math.min(frame.length - from, size == 255 ? 16_384 : size);
        sentOfFrame.put(id, from + length);
        return new Slice(frame, from, length);
    }

    private void send(Envelope envelope) {
        feed(RawPeer.record(envelope));
    }

    private void feed(byte[] bytes) {
        if (link.reading && !link.inputEnded && !link.closed) {
            link.feed(bytes);
        }
    }

    /** The application's side of one call's streams. */
    final class Flows implements Flow.Subscriber<byte[]> {
        final SubmissionPublisher<byte[]> outgoing = new SubmissionPublisher<>(link, 256);
        private Flow.Subscription incoming;
        private long demand;
        private boolean over;

        /** Publishes {@code count} chunks; or, if that is none, ends well or badly. */
        void publish(int size, int count) {
            for (int i = 0; i < count && !outgoing.isClosed(); i++) {
                outgoing.offer(new byte[size == 255 ? 20_000 : size], null);
            }
            if (count == 0 && size == 0) {
                outgoing.close();
            } else if (count == 0) {
                outgoing.closeExceptionally(new IOException("The source failed"));
            }
        }

        /** Asks for {@code count} chunks, or cancels if that is none. */
        void take(int count) {
            if (incoming != null && count == 0) {
                incoming.cancel();
            } else if (incoming != null) {
                demand += count;
                incoming.request(count);
            }
        }

        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            incoming = subscription;
        }

        @Override
        public void onNext(byte[] chunk) {
            check(!over && demand-- > 0, "A chunk came unasked or after the end");
        }

        @Override
        public void onError(Throwable failure) {
            onComplete();
        }

        @Override
        public void onComplete() {
            check(!over, "A stream ended twice");
            over = true;
        }
    }

    /** Fails from a task of its own, since the session shields itself from what its callers throw. */
    final void check(boolean holds, String fault) {
        if (!holds) {
            AssertionError error = new AssertionError(fault);
            link.execute(() -> {
                throw error;
            });
        }
    }
}
