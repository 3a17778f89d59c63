package io.tightbeam.crypto;

import io.tightbeam.der.Oid;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** An algorithm that a {@link Profile} can name or a deny list forbid. Later releases may add constants. */
public sealed interface Algorithm permits DigestAlgorithm, AeadAlgorithm, KeyAlgorithm {
    /**
     * Returns the algorithm with this name, such as {@code AES-256-GCM}, ignoring case, hyphens and underscores.
     *
     * @throws IllegalArgumentException listing the names there are
     */
    static Algorithm named(String name) {
        List<Algorithm> all = Stream.<Algorithm[]>of(
                        DigestAlgorithm.values(), AeadAlgorithm.values(), KeyAlgorithm.values())
                .flatMap(Stream::of)
                .toList();
        return all.stream()
                .filter(each -> simplified(each.toString()).equals(simplified(name)))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("Algorithm '" + name + "' is not one of " + all));
    }

    private static String simplified(String name) {
        return name.replaceAll("[-_\\s]", "").toLowerCase(Locale.ROOT);
    }

    /** Returns the identifier used on the wire; for an elliptic curve, that of the curve. */
    Oid oid();
}
