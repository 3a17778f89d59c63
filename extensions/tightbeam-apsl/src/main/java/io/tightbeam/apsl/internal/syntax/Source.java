package io.tightbeam.apsl.internal.syntax;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** Where a module lies: a path, or {@code bundled:} and the name of a file in this jar. */
public record Source(String name) {
    public static final String BUNDLED = "bundled:";

    private static final int MAX_BYTES = 4 << 20;

    public Source resolve(String imported) {
        if (imported.startsWith(BUNDLED)) {
            return new Source(imported);
        }
        return new Source(
                isBundled()
                        ? BUNDLED + imported
                        : Path.of(name).resolveSibling(imported).normalize().toString());
    }

    public boolean hasExtension(String extension) {
        return name.toLowerCase(Locale.ROOT).endsWith(extension);
    }

    /** The same for every way to name one file. */
    public String identity() {
        try {
            return isBundled() ? name : Path.of(name).toRealPath().toString();
        } catch (IOException unreadable) {
            return name;
        }
    }

    String read() {
        if (!isBundled()) {
            return TextFiles.read(Path.of(name), MAX_BYTES);
        }
        String resource = "/io/tightbeam/apsl/specifications/" + name.substring(BUNDLED.length());
        try (InputStream in = Source.class.getResourceAsStream(resource)) {
            if (in == null) {
                throw new UncheckedIOException(name + " does not exist", new NoSuchFileException(name));
            }
            return TextFiles.read(name, in, MAX_BYTES);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean isBundled() {
        return name.startsWith(BUNDLED);
    }
}
