package io.tightbeam.semp.trust;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.internal.Certificates;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The peers that may connect, each known by the SHA-512 of its whole certificate. Immutable. */
public final class Allowlist {
    private static final Allowlist EMPTY = new Allowlist(Map.of());

    private final Map<String, Entry> byFingerprint;

    record Entry(String name, String fingerprint, Permissions permissions) {}

    private Allowlist(Map<String, Entry> byFingerprint) {
        this.byFingerprint = byFingerprint;
    }

    /** Returns the list that admits nobody. */
    public static Allowlist empty() {
        return EMPTY;
    }

    /**
     * Returns a copy that also admits the holder of {@code certificate}. The name is for logs and operators. Several
     * certificates may share one, as while a node's is being replaced.
     *
     * @throws IllegalArgumentException if the certificate is already listed with another name or other permissions
     */
    public Allowlist with(String name, X509Certificate certificate, Permissions permissions) {
        return with(name, fingerprint(certificate), permissions);
    }

    /** Like {@link #with(String, X509Certificate, Permissions)}, given the SHA-512 in hex, with or without colons. */
    public Allowlist with(String name, String fingerprint, Permissions permissions) {
        String plain = plain(fingerprint);
        if (!plain.matches("[0-9a-f]{128}")) {
            throw new IllegalArgumentException(
                    "The fingerprint of '" + name + "' must be a SHA-512 hash in 128 hex digits");
        }
        Map<String, Entry> more = new LinkedHashMap<>(byFingerprint);
        Entry entry = new Entry(name, plain, requireNonNull(permissions, "permissions"));
        Entry earlier = more.put(plain, entry);
        if (earlier != null && !earlier.equals(entry)) {
            throw new IllegalArgumentException(
                    "'" + earlier.name() + "' and '" + name + "' have the same certificate; each node needs its own");
        }
        return new Allowlist(more);
    }

    /** Returns the SHA-512 of a certificate's DER, in lower-case hex. */
    public static String fingerprint(X509Certificate certificate) {
        return HexFormat.of().formatHex(DigestAlgorithm.SHA_512.digest(Certificates.encode(certificate)));
    }

    /** Drops the label, colons and line breaks with which OpenSSL and editors write a fingerprint. */
    static String plain(String fingerprint) {
        return fingerprint
                .substring(fingerprint.indexOf('=') + 1)
                .replaceAll("[\\s:]", "")
                .toLowerCase(Locale.ROOT);
    }

    @Nullable
    Entry find(String fingerprint) {
        return byFingerprint.get(fingerprint);
    }

    Collection<Entry> entries() {
        return byFingerprint.values();
    }

    @Override
    public String toString() {
        return "Allowlist[" + byFingerprint.size() + " certificates]";
    }
}
