package io.tightbeam.apsl.internal.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.regex.Regex;
import io.tightbeam.apsl.internal.syntax.Names;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;

/** The character encodings. As a {@code charset}, each stands for the characters that it can write. */
public enum Encoding {
    ASCII("ascii", US_ASCII, "\\x00-\\x7f"),
    LATIN_1("latin-1", ISO_8859_1, "\\x00-\\x7f\\x80-\\xff"),
    UTF_8("utf-8", StandardCharsets.UTF_8, Encoding.UNICODE),
    UTF_16BE("utf-16be", StandardCharsets.UTF_16BE, Encoding.UNICODE),
    UTF_16LE("utf-16le", StandardCharsets.UTF_16LE, Encoding.UNICODE);

    // In runs by their width in UTF-8, since the generator draws from each run equally often.
    private static final String UNICODE =
            "\\x00-\\x7f\\x80-\\x{7ff}\\x{800}-\\x{d7ff}\\x{e000}-\\x{ffff}\\x{10000}-\\x{10ffff}";

    private final String label;
    private final String charset;
    private final String characters;

    Encoding(String label, Charset charset, String characters) {
        this.label = label;
        this.charset = charset.name();
        this.characters = "[" + characters + "]*";
    }

    static Encoding named(Object name) {
        for (Encoding encoding : values()) {
            if (name instanceof String text && encoding.label.equalsIgnoreCase(text)) {
                return encoding;
            }
        }
        throw Mismatch.expected(
                Names.either(Stream.of(values()).map(known -> "'" + known + "'").toList()), name);
    }

    public Charset charset() {
        return Charset.forName(charset);
    }

    public Regex repertoire() {
        return new Regex(characters, false);
    }

    public Bits encode(String text) {
        byte[] bytes = text.getBytes(charset());
        if (!new String(bytes, charset()).equals(text)) {
            throw Mismatch.expected("text that " + label + " can write", text);
        }
        return Bits.of(bytes);
    }

    @Override
    public String toString() {
        return label;
    }
}
