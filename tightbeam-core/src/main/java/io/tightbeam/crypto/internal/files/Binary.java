package io.tightbeam.crypto.internal.files;

import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;

/** Short binary values that people write as text. */
public final class Binary {
    private Binary() {}

    /** Reads hex, or base64 in either alphabet. Text that could be both is hex unless base64 gives {@code length}. */
    public static Optional<byte[]> decode(String text, int length) {
        String compact = text.replaceAll("[\\s\"']", "");
        String hex = compact.replaceFirst("^0[xX]", "").replace(":", "");
        try {
            boolean base64Fits = compact.length() == (4 * length + 2) / 3;
            if (!base64Fits && hex.length() % 2 == 0 && hex.chars().allMatch(HexFormat::isHexDigit)) {
                return Optional.of(HexFormat.of().parseHex(hex));
            }
            return Optional.of(
                    Base64.getDecoder().decode(compact.replace('-', '+').replace('_', '/')));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
