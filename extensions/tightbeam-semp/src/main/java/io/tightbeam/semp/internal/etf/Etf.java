package io.tightbeam.semp.internal.etf;

/** The tags of the format, and the bounds within which we read and write it. */
final class Etf {
    static final int VERSION = 131;
    static final int FLOAT = 70;
    static final int SMALL_INTEGER = 97;
    static final int INTEGER = 98;
    static final int LATIN1_ATOM = 100;
    static final int SMALL_TUPLE = 104;
    static final int LARGE_TUPLE = 105;
    static final int NIL = 106;
    /** A list of up to 65,535 integers, each in one byte. */
    static final int STRING = 107;

    static final int LIST = 108;
    static final int BINARY = 109;
    static final int SMALL_BIG = 110;
    static final int LARGE_BIG = 111;
    static final int SMALL_LATIN1_ATOM = 115;
    static final int MAP = 116;
    static final int ATOM = 118;
    static final int SMALL_ATOM = 119;

    static final int MAX_DEPTH = 100;
    static final int MAX_INTEGER_BYTES = 1024;

    private Etf() {}

    /** Returns the depth of what lies inside a term at {@code depth}. */
    static int inside(int depth) {
        if (depth >= MAX_DEPTH) {
            throw new IllegalArgumentException("Terms nest more than " + MAX_DEPTH + " deep");
        }
        return depth + 1;
    }
}
