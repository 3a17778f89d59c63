package io.tightbeam.command;

import java.io.IOException;
import java.util.ServiceLoader;

/**
 * A command of the {@code tightbeam} command line, which {@link ServiceLoader} finds on the class path.
 *
 * <p>Annotate the class with picocli's {@code @Command}, and its fields as options. Its own subcommands implement this
 * interface too, and only the one named last is run.
 */
public interface Subcommand {
    /** Runs the command once its options are set. If it throws, the user is told why in one line and the exit status is 1. */
    void run(Console console) throws IOException;
}
