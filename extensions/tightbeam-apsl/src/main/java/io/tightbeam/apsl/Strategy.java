package io.tightbeam.apsl;

/** How a {@link Tester} chooses what to send. */
public enum Strategy {
    /** Plans paths to the transitions that are not covered yet, and reconnects when that is the shortest. */
    PLANNING,

    /** The greedy random walk: it prefers a message that leads to an unvisited state, and looks no further. */
    GREEDY
}
