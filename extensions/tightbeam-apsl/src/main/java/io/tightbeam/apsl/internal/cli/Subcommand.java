package io.tightbeam.apsl.internal.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;

/** One thing that {@code apsl} does. */
interface Subcommand {
    /** Returns whether all was well. */
    boolean run(InputStream in, PrintStream out) throws IOException;
}
