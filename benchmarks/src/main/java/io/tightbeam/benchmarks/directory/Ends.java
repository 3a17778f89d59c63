package io.tightbeam.benchmarks.directory;

import java.io.IOException;

/** One process's end of a link through a directory. The far end counts messages, and answers questions with that count. */
interface Ends extends AutoCloseable {
    int SIZE = 256;

    /** Sends a message that needs no answer. */
    void send() throws IOException;

    /** Makes one round trip, and returns how many messages the far end has taken. */
    long ask() throws IOException;

    @Override
    void close() throws IOException;
}
