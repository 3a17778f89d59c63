package io.tightbeam.crypto.internal.files;

import io.tightbeam.crypto.CredentialException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** PEM (RFC 7468), read as it survives editors, shells and YAML, and written strictly. */
public final class Pem {
    private static final Pattern BOUNDARY = Pattern.compile("-----\\s?(BEGIN|END)\\s++([A-Z0-9.#\\s]{1,64}+)-----");
    private static final Pattern LEGACY_HEADERS =
            Pattern.compile("Proc-Type:\\s*+4,\\s*+ENCRYPTED\\s*+DEK-Info:\\s*+([\\w-]{1,32}+),\\s*+(\\p{XDigit}++)");
    private static final int LINE = 64;

    private Pem() {}

    /** How OpenSSL encrypted a block before PKCS#8. */
    record LegacyCipher(String name, byte[] iv) {}

    record Block(String label, byte[] content, @Nullable LegacyCipher cipher) {}

    public static String write(String label, byte[] content) {
        return "-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder(LINE, new byte[] {'\n'}).encodeToString(content)
                + "\n-----END " + label + "-----\n";
    }

    /**
     * Returns the ASCII of a text. Nothing else can matter here, so dropping zeros reads UTF-16 and UTF-32 of either
     * order, and blanking the other bytes disposes of byte-order marks, code pages and no-break spaces.
     */
    public static String ascii(byte[] bytes) {
        StringBuilder text = new StringBuilder(bytes.length);
        for (byte each : bytes) {
            if (each != 0) {
                text.append(each < ' ' ? ' ' : (char) each);
            }
        }
        return text.toString().replaceAll("\\\\{1,4}+[nrt]", " ").replace("\\/", "/");
    }

    /** Returns the blocks in {@code text}. One that is damaged is an error, so that half a file is never taken whole. */
    static List<Block> read(String name, String text) {
        List<Block> blocks = new ArrayList<>();
        Matcher boundary = BOUNDARY.matcher(text);
        int end = 0;
        while (boundary.find()) {
            String label = label(boundary);
            int start = boundary.end();
            if (!boundary.group(1).equals("BEGIN")
                    || !boundary.find()
                    || !boundary.group(1).equals("END")
                    || !label(boundary).equals(label)) {
                throw cutShort(name, known(label));
            }
            blocks.add(block(name, label, text.substring(start, boundary.start())));
            end = boundary.end();
        }
        if (text.indexOf("-----BEGIN", end) >= 0) {
            throw cutShort(name, "PEM");
        }
        return blocks;
    }

    private static CredentialException cutShort(String name, String label) {
        return new CredentialException(
                name + " has a " + label + " block that is cut short",
                "copy it whole, from its BEGIN line to its END line");
    }

    private static String label(Matcher boundary) {
        return boundary.group(2).strip().replaceAll("\\s+", " ");
    }

    /** Returns a label that is fit for a message. */
    static String known(String label) {
        return label.matches("[A-Z0-9 ]*(KEY|CERTIFICATE|REQUEST|CRL|PARAMETERS|PKCS7)") ? label : "PEM";
    }

    private static Block block(String name, String label, String body) {
        try {
            Matcher headers = LEGACY_HEADERS.matcher(body);
            LegacyCipher cipher = headers.find()
                    ? new LegacyCipher(headers.group(1), HexFormat.of().parseHex(headers.group(2)))
                    : null;
            String base64 = body.substring(cipher == null ? 0 : headers.end());
            return new Block(label, Base64.getDecoder().decode(base64.replace(" ", "")), cipher);
        } catch (IllegalArgumentException e) {
            throw new CredentialException(
                    name + " has a " + known(label) + " block that is not base64",
                    "copy it again, with nothing else between its BEGIN and END lines");
        }
    }
}
