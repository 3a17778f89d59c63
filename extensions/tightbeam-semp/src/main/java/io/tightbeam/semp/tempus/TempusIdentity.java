package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.files.PemFiles;
import io.tightbeam.crypto.internal.files.PrivateKeys;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.trust.CertificateDraft;
import io.tightbeam.crypto.internal.trust.CertificateSigner;
import io.tightbeam.crypto.internal.trust.Validity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;

/** The Ed25519 key that each installation makes for itself, in a certificate that it signs itself. */
public final class TempusIdentity {
    private static final String STEM = "tempus";

    /** Tokens carry a member's validity, so the certificate's own need never end. */
    private static final Validity ALWAYS = new Validity(Instant.EPOCH, Instant.parse("9999-12-31T23:59:59Z"));

    private TempusIdentity() {}

    /** Returns a new identity that lasts as long as the process, which is enough for an edge. */
    public static Identity generate() {
        ParsedPrivateKey key = ParsedPrivateKey.generate(KeyAlgorithm.ED25519);
        String name = STEM + "-" + Descriptor.idOf(key.publicKey().raw()).substring(0, 16);
        X509Certificate certificate = CertificateDraft.selfSigned(name, key.publicKey(), ALWAYS)
                .sign(new CertificateSigner(key, KeyAlgorithm.ED25519, DigestAlgorithm.SHA_512));
        try {
            return Identity.of(List.of(certificate), PrivateKeys.fromPkcs8(key.insecurePkcs8()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JDK lacks Ed25519", e);
        }
    }

    /**
     * Returns the identity in {@code tempus.pem} and {@code tempus.key}, having made both if neither exists. Only its
     * owner may read the key.
     *
     * @throws CredentialException if the files cannot be used or written; none is ever replaced
     */
    public static Identity in(Path directory) {
        Path certificate = PemFiles.chainFile(directory, STEM);
        Path key = PemFiles.keyFile(directory, STEM);
        if (Files.notExists(certificate) && Files.notExists(key)) {
            Identity fresh = generate();
            try {
                new PemFiles(directory)
                        .add(STEM, fresh.chain(), fresh.insecurePrivateKey().orElseThrow())
                        .write();
            } catch (IOException e) {
                throw new CredentialException(
                        "Cannot write a new identity to " + directory, "make the directory writable", e);
            }
        }
        return KeyLoader.create()
                .withProfiles(Profile.MODERN)
                .identity(KeySource.file(certificate), KeySource.file(key));
    }
}
