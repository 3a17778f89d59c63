package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.der.DerReader;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.CertIOException;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.operator.ContentSigner;

/** A certificate that is yet to be signed. */
public final class CertificateDraft {
    private static final int MAX_COMMON_NAME = 64;
    private static final int KEY_ID_LENGTH = 20;
    private static final int SERIAL_BITS = 126;

    private final X509v3CertificateBuilder builder;

    @SuppressWarnings("JavaUtilDate")
    private CertificateDraft(X500Name issuer, String name, ParsedPublicKey key, Validity validity) {
        this.builder = new X509v3CertificateBuilder(
                issuer,
                new BigInteger(SERIAL_BITS, Entropy.RANDOM).setBit(SERIAL_BITS),
                Date.from(validity.from()),
                Date.from(validity.until()),
                subject(name),
                SubjectPublicKeyInfo.getInstance(key.spki()));
        add(
                Extension.subjectKeyIdentifier,
                false,
                new SubjectKeyIdentifier(Arrays.copyOf(DigestAlgorithm.SHA_256.digest(key.raw()), KEY_ID_LENGTH)));
    }

    /** Drafts a root that can issue leaves only. */
    public static CertificateDraft root(String name, ParsedPublicKey key, Validity validity) {
        return new CertificateDraft(subject(name), name, key, validity)
                .add(Extension.basicConstraints, true, new BasicConstraints(0))
                .add(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign));
    }

    /** Drafts a certificate that only carries its own key, and can issue nothing. */
    public static CertificateDraft selfSigned(String name, ParsedPublicKey key, Validity validity) {
        return new CertificateDraft(subject(name), name, key, validity)
                .add(Extension.basicConstraints, true, new BasicConstraints(false))
                .add(Extension.keyUsage, true, new KeyUsage(usage(key.algorithm())));
    }

    /** Drafts a leaf that may do all that its kind of key can. */
    public static CertificateDraft leaf(
            X509Certificate issuer, String name, List<String> hosts, ParsedPublicKey key, Validity validity) {
        X509CertificateHolder parent = Bouncy.holder(issuer);
        KeyPurposeId[] purposes = Stream.of(
                        Usages.SERVER_AUTH, Usages.CLIENT_AUTH, Usages.EMAIL_PROTECTION, Usages.FRAME_SIGNER)
                .map(oid -> KeyPurposeId.getInstance(new ASN1ObjectIdentifier(oid)))
                .toArray(KeyPurposeId[]::new);
        CertificateDraft draft = new CertificateDraft(parent.getSubject(), name, key, validity)
                .add(Extension.basicConstraints, true, new BasicConstraints(false))
                .add(Extension.keyUsage, true, new KeyUsage(usage(key.algorithm())))
                .add(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes));
        SubjectKeyIdentifier parentKey = SubjectKeyIdentifier.fromExtensions(parent.getExtensions());
        if (parentKey != null) {
            draft.add(
                    Extension.authorityKeyIdentifier, false, new AuthorityKeyIdentifier(parentKey.getKeyIdentifier()));
        }
        if (!hosts.isEmpty()) {
            GeneralName[] names =
                    hosts.stream().map(HostNames::toGeneralName).distinct().toArray(GeneralName[]::new);
            draft.add(Extension.subjectAlternativeName, false, new GeneralNames(names));
        }
        return draft;
    }

    public X509Certificate sign(ContentSigner signer) {
        return Certificates.read(new DerReader(Bouncy.der(builder.build(signer).toASN1Structure())));
    }

    private static int usage(KeyAlgorithm algorithm) {
        return switch (algorithm) {
            case SECP256K1, P_256, P_384 -> KeyUsage.digitalSignature | KeyUsage.nonRepudiation | KeyUsage.keyAgreement;
            case ED25519, ML_DSA_65, ML_DSA_87 -> KeyUsage.digitalSignature | KeyUsage.nonRepudiation;
            case X25519 -> KeyUsage.keyAgreement;
            case ML_KEM_768, ML_KEM_1024 -> KeyUsage.keyEncipherment;
        };
    }

    private static X500Name subject(String name) {
        if (name.isBlank() || name.length() > MAX_COMMON_NAME) {
            throw new IllegalArgumentException(
                    "name has " + name.strip().length() + " characters but must have 1 to " + MAX_COMMON_NAME);
        }
        return new X500NameBuilder().addRDN(BCStyle.CN, new DERUTF8String(name)).build();
    }

    private CertificateDraft add(ASN1ObjectIdentifier oid, boolean critical, ASN1Encodable value) {
        try {
            builder.addExtension(oid, critical, value);
            return this;
        } catch (CertIOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
