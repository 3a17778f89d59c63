package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import java.io.IOException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads a frame or evidence that was saved as DER, as hex, or as a hex dump. */
final class FrameFiles {
    /** A line of xxd, hexdump -C or od -Ax -tx1z: an offset, the bytes, and perhaps their text. */
    private static final Pattern DUMP_LINE = Pattern.compile("\\s*(\\p{XDigit}{4,16})(?::\\s*|\\s+|$)(.*)");

    private static final Pattern DUMP_START = Pattern.compile("\\s*0{4,16}[:\\s].*");
    private static final Pattern DUMP_TEXT = Pattern.compile("\\s*[|>].*");
    private static final Pattern DECORATION =
            Pattern.compile("(?<!\\p{XDigit})0[xX]|\\\\x|[\\h\\v\\p{Cf}:,;\"'\\[\\]{}-]");

    private FrameFiles() {}

    static byte[] readDer(String file, Console console) throws IOException {
        byte[] bytes = Inputs.read(file, console);
        return isBinary(bytes) ? bytes : fromHex(file, Inputs.text(file, bytes));
    }

    static Frame decode(String file, byte[] der, String dialect) {
        try {
            return Frame.decode(der, dialect);
        } catch (DerException e) {
            throw new CliException(Inputs.name(file) + " is not a frame: " + e.getMessage());
        }
    }

    /** Every frame, like all evidence, has bytes from 1 to 8 among its first tags and lengths, and no text has. */
    private static boolean isBinary(byte[] bytes) {
        return IntStream.range(0, Math.min(bytes.length, 16)).anyMatch(i -> bytes[i] >= 1 && bytes[i] <= 8);
    }

    private static byte[] fromHex(String file, String text) {
        StringBuilder digits = new StringBuilder();
        boolean dump = false;
        int number = 0;
        for (String line : text.lines().toList()) {
            number++;
            if (line.isBlank() || line.strip().startsWith("#")) {
                continue;
            }
            dump |= digits.isEmpty() && DUMP_START.matcher(line).matches();
            String where = Inputs.name(file) + ", line " + number;
            String hex = DECORATION
                    .matcher(dump ? dumped(line, digits.length() / 2, where) : line)
                    .replaceAll("");
            if (!hex.chars().allMatch(HexFormat::isHexDigit)) {
                throw new CliException(where + " is neither DER nor hex", "give the frame's bytes alone");
            }
            digits.append(hex);
        }
        if (digits.isEmpty() || digits.length() % 2 != 0) {
            throw new CliException(
                    Inputs.name(file) + " has " + digits.length() + " hex digits",
                    "give two for each byte of the frame");
        }
        return HexFormat.of().parseHex(digits);
    }

    private static String dumped(String line, int offset, String where) {
        Matcher parts = DUMP_LINE.matcher(line);
        if (!parts.matches() || Long.parseUnsignedLong(parts.group(1), 16) != offset) {
            throw new CliException(
                    where + " does not start with the hex offset " + Integer.toHexString(offset),
                    "dump every line, as 'xxd' or 'hexdump -Cv' does");
        }
        String rest = parts.group(2);
        boolean xxd = line.charAt(Math.min(parts.end(1), line.length() - 1)) == ':';
        return xxd ? rest.split(" {2}", 2)[0] : DUMP_TEXT.matcher(rest).replaceFirst("");
    }
}
