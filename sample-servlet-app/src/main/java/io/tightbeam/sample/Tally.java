package io.tightbeam.sample;

import io.tightbeam.spring.Handler;
import io.tightbeam.spring.Worker;

/** Counts pings. A worker takes one message at a time, so the count needs no lock. */
@Worker
class Tally {
    private long count;

    @Handler
    long count(Ping ping) {
        return ++count;
    }
}
