package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.internal.util.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Reads files and standard input, in whichever Unicode encoding they were saved. */
final class Inputs {
    static final String STANDARD_INPUT = "-";

    /** Room for the largest frame as a hex dump. */
    private static final int MAX_BYTES = 96 << 20;

    private Inputs() {}

    static String name(String file) {
        return file.equals(STANDARD_INPUT) ? "standard input" : file;
    }

    static byte[] read(String file, Console console) throws IOException {
        byte[] bytes;
        if (file.equals(STANDARD_INPUT)) {
            bytes = console.in().readNBytes(MAX_BYTES + 1);
        } else if (Files.isDirectory(Path.of(file))) {
            throw new CliException("'" + file + "' is a directory", "name a file");
        } else {
            try (InputStream in = Files.newInputStream(Path.of(file))) {
                bytes = in.readNBytes(MAX_BYTES + 1);
            }
        }
        if (bytes.length == 0 || bytes.length > MAX_BYTES) {
            throw new CliException(
                    name(file) + (bytes.length == 0 ? " is empty" : " is larger than " + (MAX_BYTES >> 20) + " MiB"));
        }
        return bytes;
    }

    /** Decodes UTF-8, UTF-16 or UTF-32. A legacy code page cannot be told from its bytes, so it is refused. */
    static String text(String file, byte[] bytes) {
        SavedText saved = SavedText.decode(bytes);
        if (!saved.whole()) {
            throw new CliException(
                    name(file) + " is not " + saved.charset() + " at line "
                            + (saved.text() + ".").lines().count(),
                    "save it as UTF-8");
        }
        return saved.text();
    }

    /** Throws unless {@code target} can be written without losing one of {@code others}. */
    static void checkTarget(Path target, Stream<Path> others) throws IOException {
        Path absolute = target.toAbsolutePath().normalize();
        for (Path other : others.toList()) {
            if (absolute.equals(other.toAbsolutePath().normalize())
                    || (Files.exists(target) && Files.exists(other) && Files.isSameFile(target, other))) {
                throw new CliException(target + " is also named for something else", "choose another file to write");
            }
        }
        Path checked = Files.exists(absolute) ? absolute : absolute.getParent();
        if (checked == null || Files.isDirectory(absolute) || !Files.isWritable(checked)) {
            throw new CliException(target + " cannot be written", "name a file in a directory that exists");
        }
    }
}
