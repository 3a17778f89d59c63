package io.tightbeam.command;

import java.io.FilterWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A command's streams and environment. Its methods escape control characters, so a peer's text cannot forge a line. */
public record Console(InputStream in, PrintWriter out, PrintWriter err, Map<String, String> environment) {
    private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}&&[^\\n]]");

    /** Prints one line of the result on standard output. */
    public void print(String line) {
        out.println(oneLine(line));
    }

    /** Prints one line that is not part of the result on standard error. */
    public void note(String line) {
        err.println(oneLine(line));
        err.flush();
    }

    /** Returns standard output for writing JSON. Control characters become JSON escapes, so no value changes. */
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

    /** Returns {@code word} quoted for a POSIX shell, if it needs to be. */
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
