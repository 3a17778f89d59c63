package io.tightbeam.cli.internal;

import java.io.FilterWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A command's surroundings. Nothing printed through it can move a terminal's cursor or forge a line. */
public record Console(InputStream in, PrintWriter out, PrintWriter err, Map<String, String> environment) {
    private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}&&[^\\n]]");

    /** Prints one line of the result. */
    public void print(String line) {
        out.println(oneLine(line));
    }

    /** Prints one line that is not part of the result. */
    public void note(String line) {
        err.println(oneLine(line));
        err.flush();
    }

    /** Returns standard output for JSON, where the escapes that this adds leave every value as it was. */
    public Writer json() {
        return new FilterWriter(out) {
            @Override
            public void write(char[] text, int offset, int length) throws IOException {
                out.write(escape(new String(text, offset, length)));
            }

            @Override
            public void write(String text, int offset, int length) throws IOException {
                out.write(escape(text.substring(offset, offset + length)));
            }

            @Override
            public void close() throws IOException {
                flush();
            }
        };
    }

    /** Returns {@code word} as a POSIX shell takes it literally. */
    public static String quoted(Object word) {
        String text = word.toString();
        return text.matches("[\\w./:@=,+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    private static String oneLine(String text) {
        return escape(text).replace("\n", "\\n");
    }

    private static String escape(String text) {
        return UNSAFE.matcher(text)
                .replaceAll(found -> found.group()
                        .chars()
                        .mapToObj(unit -> "\\\\u" + HexFormat.of().toHexDigits((char) unit))
                        .collect(Collectors.joining()));
    }
}
