package io.tightbeam.apsl.internal.model;

import java.util.ArrayDeque;
import java.util.Deque;

/** A value or some input does not fit its type. Trying each message on a stream throws many, so it has no stack trace. */
public final class Mismatch extends RuntimeException {
    private final Deque<String> path = new ArrayDeque<>();
    private final String problem;
    private int progress;

    public Mismatch(String problem) {
        super(null, null, false, false);
        this.problem = problem;
    }

    public static Mismatch expected(String what, Object found) {
        return new Mismatch("expected " + what + " but found " + Values.brief(found));
    }

    /** Notes the field or message around the place. */
    public Mismatch within(String name) {
        path.push(name);
        return this;
    }

    public Mismatch after(int valuesRead) {
        progress = valuesRead;
        return this;
    }

    /** How far decoding came, by which to tell what the input was meant to be. */
    public int progress() {
        return progress;
    }

    @Override
    public String getMessage() {
        return path.isEmpty() ? problem : String.join(".", path) + ": " + problem;
    }
}
