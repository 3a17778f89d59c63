package io.tightbeam.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The real {@code openssl}, run in one directory. A test that makes one is skipped where there is none. */
public final class OpenSsl {
    private final Path directory;

    public OpenSsl(Path directory) {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(each -> Files.isExecutable(Path.of(each, "openssl"))),
                "openssl is not on the PATH");
        this.directory = directory;
    }

    /** Runs the command, whose arguments are parted by spaces, and returns what it printed. It must succeed. */
    public String run(String arguments) {
        return Programs.run(directory, ("openssl " + arguments).split(" "));
    }
}
