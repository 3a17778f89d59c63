package io.tightbeam.apsl.internal.syntax;

import io.tightbeam.apsl.Bits;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.Token;

/** Reads and writes the literals of both languages. */
public final class Literals {
    private static final Pattern ESCAPE = Pattern.compile("\\\\(x\\p{XDigit}{2}|u\\p{XDigit}{4}|.)", Pattern.DOTALL);
    private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");
    private static final int MAX_DIGITS = 4096;

    private Literals() {}

    public static String text(Token token) {
        String inner = token.getText().substring(1, token.getText().length() - 1);
        if (token.getText().startsWith("'")) {
            return inner;
        }
        return ESCAPE.matcher(inner).replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group(1), token)));
    }

    private static String unescape(String escape, Token token) {
        if (escape.length() > 2) {
            return Character.toString(Integer.parseInt(escape.substring(1), 16));
        }
        int known = "nrt0\\\"'".indexOf(escape);
        if (known < 0) {
            throw Position.of(token)
                    .error("Unknown escape \\" + escape
                            + "; expected \\n, \\r, \\t, \\0, \\\\, \\\", \\xHH or \\uHHHH");
        }
        return String.valueOf("\n\r\t\0\\\"'".charAt(known));
    }

    public static BigInteger integer(Token token) {
        String text = token.getText();
        if (text.length() > MAX_DIGITS) {
            throw Position.of(token).error("The number is too long; expected at most " + MAX_DIGITS + " digits");
        }
        return text.startsWith("0x") ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
    }

    public static Bits bits(Token token) {
        String digits = token.getText().substring(1).replaceAll("[' ]", "");
        boolean hex = token.getText().startsWith("x");
        if (!digits.matches(hex ? "\\p{XDigit}*" : "[01]*")) {
            throw Position.of(token)
                    .error("Expected only " + (hex ? "hexadecimal digits" : "0 and 1") + " in " + token.getText());
        }
        return digits.isEmpty()
                ? Bits.EMPTY
                : Bits.of(new BigInteger(digits, hex ? 16 : 2), digits.length() * (hex ? 4 : 1));
    }

    /** Escapes the characters of a sentence that would end its line or steer a terminal. */
    public static String oneLine(String sentence) {
        return UNSEEN.matcher(sentence).replaceAll(unseen -> {
            String quoted = quote(unseen.group());
            return Matcher.quoteReplacement(quoted.substring(1, quoted.length() - 1));
        });
    }

    /** Writes text as a literal of printable ASCII, which is safe to show whoever wrote it. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.chars().forEach(c -> {
            int known = "\n\r\t\\\"".indexOf(c);
            if (known >= 0) {
                quoted.append('\\').append("nrt\\\"".charAt(known));
            } else if (c >= ' ' && c <= '~') {
                quoted.append((char) c);
            } else {
                quoted.append("\\u").append(HexFormat.of().toHexDigits((char) c));
            }
        });
        return quoted.append('"').toString();
    }
}
