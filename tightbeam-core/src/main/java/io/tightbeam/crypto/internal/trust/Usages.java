package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.Certificates;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.stream.Stream;

/** What keyUsage and extendedKeyUsage allow. An extension that is absent restricts nothing. */
public final class Usages {
    public static final String SERVER_AUTH = "1.3.6.1.5.5.7.3.1";
    public static final String CLIENT_AUTH = "1.3.6.1.5.5.7.3.2";
    public static final String EMAIL_PROTECTION = "1.3.6.1.5.5.7.3.4";
    public static final String FRAME_SIGNER = "1.3.6.1.4.1.64586.3.1";

    static final int CRL_SIGN = 6;

    private static final String DOCUMENT_SIGNING = "1.3.6.1.5.5.7.3.36";
    private static final String ANY = "2.5.29.37.0";
    private static final String KEY_USAGE = "2.5.29.15";
    private static final String EXTENDED_KEY_USAGE = "2.5.29.37";
    private static final int DIGITAL_SIGNATURE = 0;
    private static final int NON_REPUDIATION = 1;
    private static final int KEY_CERT_SIGN = 5;

    private Usages() {}

    /** Throws unless the leaf may sign, and it and each of its issuers allow {@code purpose}. */
    public static void check(List<X509Certificate> path, Purpose purpose) {
        X509Certificate leaf = path.get(0);
        if (!maySign(leaf, purpose)) {
            throw new TrustException(
                    Certificates.describe(leaf) + " may not sign: its keyUsage lacks digitalSignature");
        }
        for (X509Certificate certificate : path) {
            switch (purpose) {
                case SERVER -> require(certificate, "serverAuth", SERVER_AUTH);
                case CLIENT -> require(certificate, "clientAuth", CLIENT_AUTH);
                case SIGNER ->
                    require(
                            certificate,
                            "a purpose that covers signing frames, such as clientAuth or documentSigning",
                            CLIENT_AUTH,
                            SERVER_AUTH,
                            EMAIL_PROTECTION,
                            DOCUMENT_SIGNING,
                            FRAME_SIGNER);
            }
        }
    }

    public static boolean maySign(X509Certificate leaf, Purpose purpose) {
        return allows(leaf, DIGITAL_SIGNATURE) || (purpose == Purpose.SIGNER && allows(leaf, NON_REPUDIATION));
    }

    private static void require(X509Certificate certificate, String name, String... anyOf) {
        if (certificate.getExtensionValue(EXTENDED_KEY_USAGE) == null) {
            return;
        }
        List<String> listed = extended(certificate);
        if (!listed.contains(ANY) && Stream.of(anyOf).noneMatch(listed::contains)) {
            throw new TrustException(
                    "The extendedKeyUsage of " + Certificates.describe(certificate) + " lacks " + name);
        }
    }

    /** The JDK reports a malformed extension as absent unless it is critical; here it allows nothing. */
    static List<String> extended(X509Certificate certificate) {
        try {
            List<String> listed = certificate.getExtendedKeyUsage();
            return listed == null ? List.of() : listed;
        } catch (CertificateParsingException e) {
            return List.of();
        }
    }

    static boolean allows(X509Certificate certificate, int bit) {
        boolean[] usage = certificate.getKeyUsage();
        return usage == null ? certificate.getExtensionValue(KEY_USAGE) == null : usage[bit];
    }

    /**
     * Returns whether a stored certificate vouches for others. OpenSSL marks whatever it self-signs as a CA, so one that
     * names hosts and does not ask for keyCertSign is taken for the server's own that it is.
     */
    public static boolean isAuthority(X509Certificate certificate) {
        boolean selfSignedServer = certificate.getKeyUsage() == null
                && certificate.getSubjectX500Principal().equals(certificate.getIssuerX500Principal())
                && !HostNames.listed(certificate).isEmpty();
        return certificate.getBasicConstraints() >= 0 && allows(certificate, KEY_CERT_SIGN) && !selfSignedServer;
    }
}
