package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.cli.internal.CliException;
import io.tightbeam.cli.internal.Console;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Stream;

/** Reads files and standard input, in whichever Unicode encoding they were saved. */
final class Inputs {
    static final String STANDARD_INPUT = "-";

    /** Room for the largest frame as a hex dump. */
    private static final int MAX_BYTES = 96 << 20;

    private static final char BYTE_ORDER_MARK = 0xfeff;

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
        Charset charset = charset(bytes);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true);
        String decoded = text.flip().toString();
        if (result.isError()) {
            throw new CliException(
                    name(file) + " is not " + charset + " at line "
                            + (decoded + ".").lines().count(),
                    "save it as UTF-8");
        }
        int start = 0;
        while (start < decoded.length() && decoded.charAt(start) == BYTE_ORDER_MARK) {
            start++;
        }
        return decoded.substring(start);
    }

    /** Text here starts with a byte-order mark or an ASCII character, and the zeros of either show the encoding. */
    private static Charset charset(byte[] bytes) {
        String head = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (head.matches("0000....|(fffe|..00)0000")) {
            return Charset.forName(head.startsWith("0000") ? "UTF-32BE" : "UTF-32LE");
        }
        if (head.matches("(feff|00..).*")) {
            return StandardCharsets.UTF_16BE;
        }
        return head.matches("(fffe|..00).*") ? StandardCharsets.UTF_16LE : UTF_8;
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
