package io.tightbeam.servlet.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lets the calls that share an id run one at a time, in the order they arrived. */
public final class Sequencer {
    private static final int MAX_WAITING = 1024;

    /** What {@link #enter} decided. */
    public enum Turn {
        NOW,
        LATER,
        FULL
    }

    /** An entry for each id with a call running. Two ids with the same hash share an entry, which only delays them. */
    private final Map<Integer, ArrayDeque<Runnable>> lines = new HashMap<>();

    private int waiting;

    /** Unless the answer is FULL, the call must {@link #leave} when it ends; {@code onTurn} is run only after LATER. */
    public synchronized Turn enter(int idHash, Runnable onTurn) {
        ArrayDeque<Runnable> line = lines.putIfAbsent(idHash, new ArrayDeque<>(1));
        if (line == null) {
            return Turn.NOW;
        }
        if (waiting == MAX_WAITING) {
            return Turn.FULL;
        }
        waiting++;
        line.add(onTurn);
        return Turn.LATER;
    }

    /** Takes a call out of its line, and returns true, unless its turn has come. It must not {@link #leave} after that. */
    public synchronized boolean withdraw(int idHash, Runnable onTurn) {
        ArrayDeque<Runnable> line = lines.get(idHash);
        boolean waited = line != null && line.remove(onTurn);
        waiting -= waited ? 1 : 0;
        return waited;
    }

    /** Returns the next call's task, if one waits. */
    public synchronized @Nullable Runnable leave(int idHash) {
        Runnable next = requireNonNull(lines.get(idHash)).poll();
        if (next == null) {
            lines.remove(idHash);
        } else {
            waiting--;
        }
        return next;
    }
}
