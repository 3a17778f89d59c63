package io.tightbeam.apsl.internal.syntax;

import io.tightbeam.internal.util.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads text however an editor saved it: UTF-8, UTF-16 or UTF-32, with or without a BOM, with any line ending. */
public final class TextFiles {
    private TextFiles() {}

    public static String read(Path file, int limit) {
        if (Files.isDirectory(file)) {
            throw new UncheckedIOException(file + " is a directory; expected a file", new IOException());
        }
        try (InputStream in = Files.newInputStream(file)) {
            return read(file.toString(), in, limit);
        } catch (NoSuchFileException e) {
            throw new UncheckedIOException(file + " does not exist", e);
        } catch (IOException e) {
            throw new UncheckedIOException(file + " cannot be read: " + e, e);
        }
    }

    public static String read(String name, InputStream in, int limit) throws IOException {
        byte[] bytes = in.readNBytes(limit + 1);
        if (bytes.length > limit) {
            throw new Position(name, 1, 1).error("The file is too large; expected at most " + limit + " bytes");
        }
        SavedText saved = SavedText.decode(bytes);
        String text = saved.text().replaceAll("\r\n?", "\n");
        if (!saved.whole()) {
            int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
            throw new Position(name, line, text.length() - text.lastIndexOf('\n'))
                    .error("Expected " + saved.charset() + " but found other bytes; save the file as UTF-8");
        }
        return text;
    }
}
