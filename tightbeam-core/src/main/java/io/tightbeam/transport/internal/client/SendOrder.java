package io.tightbeam.transport.internal.client;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends the requests that share an id in the order in which they were made, although keys and interceptors may finish
 * with them in another. An ordered servlet would refuse one that was overtaken.
 */
final class SendOrder {
    private final Map<ByteBuffer, Line> lines = new HashMap<>();

    private static final class Line {
        final ArrayDeque<Turn> turns = new ArrayDeque<>(2);
        boolean moving;
    }

    synchronized boolean isIdle() {
        return lines.isEmpty();
    }

    /** Joins the line for {@code id}. The turn must be taken or skipped. */
    synchronized Turn join(byte[] id) {
        ByteBuffer key = ByteBuffer.wrap(id);
        Line line = lines.computeIfAbsent(key, any -> new Line());
        Turn turn = new Turn(key, line);
        line.turns.add(turn);
        return turn;
    }

    /** One request's place in its line. */
    final class Turn {
        private final ByteBuffer key;
        private final Line line;
        private @Nullable Runnable send;

        private Turn(ByteBuffer key, Line line) {
            this.key = key;
            this.line = line;
        }

        /** Runs {@code action}, which must not block, once the turns before have run. Only the first call counts. */
        void take(Runnable action) {
            synchronized (SendOrder.this) {
                if (send != null) {
                    return;
                }
                send = action;
                if (line.moving) {
                    return;
                }
                line.moving = true;
            }
            for (Runnable ready = nextReady(); ready != null; ready = nextReady()) {
                ready.run();
            }
        }

        /** Lets later requests pass, unless the turn has been taken. */
        void skip() {
            take(() -> {});
        }

        private @Nullable Runnable nextReady() {
            synchronized (SendOrder.this) {
                Turn head = line.turns.peek();
                if (head != null && head.send != null) {
                    return line.turns.remove().send;
                }
                line.moving = false;
                if (head == null) {
                    lines.remove(key);
                }
                return null;
            }
        }
    }
}
