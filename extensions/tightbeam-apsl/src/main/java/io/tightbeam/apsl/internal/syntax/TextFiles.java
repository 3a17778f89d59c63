package io.tightbeam.apsl.internal.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;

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
        Charset charset = charset(bytes);
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true);
        String text = decoded.flip().toString().replaceFirst("^\uFEFF", "").replaceAll("\r\n?", "\n");
        if (result.isError()) {
            int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
            throw new Position(name, line, text.length() - text.lastIndexOf('\n'))
                    .error("Expected " + charset + " but found other bytes; save the file as UTF-8");
        }
        return text;
    }

    /** Every file of ours starts with an ASCII character, whose zero bytes give a wide encoding away. */
    private static Charset charset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.matches("(fffe|..00)0000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.matches("0000....")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00..).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
