package io.tightbeam.cli.internal;

import java.io.IOException;
import java.util.ServiceLoader;

/** A further picocli {@code @Command}, which {@link ServiceLoader} finds on the class path. */
public interface Subcommand {
    /** Runs the command, and throws {@link CliException} unless it succeeds. */
    void run(Console console) throws IOException;
}
