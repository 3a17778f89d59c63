package io.tightbeam.internal.util;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/**
 * Text as an editor or a shell saved it, in UTF-8, UTF-16 or UTF-32, without its byte-order mark. A legacy code page
 * cannot be told from its bytes.
 *
 * @param text all of it or, unless it is {@code whole}, what comes before the first bytes that are not of the charset
 */
public record SavedText(String text, Charset charset, boolean whole) {
    public static SavedText decode(byte[] bytes) {
        Charset charset = charsetOf(bytes);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true);
        return new SavedText(text.flip().toString().replaceFirst("^\\uFEFF+", ""), charset, !result.isError());
    }

    /** Our files start with a byte-order mark or an ASCII character, so the position of zero bytes shows the encoding. */
    private static Charset charsetOf(byte[] bytes) {
        String head = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (head.matches("0000....|(fffe|..00)0000")) {
            return Charset.forName(head.startsWith("0000") ? "UTF-32BE" : "UTF-32LE");
        }
        if (head.matches("(feff|00..).*")) {
            return StandardCharsets.UTF_16BE;
        }
        return head.matches("(fffe|..00).*") ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8;
    }

    /** Leaves the text out, since it may be a password. */
    @Override
    public String toString() {
        return "SavedText[" + charset + "]";
    }
}
