package io.tightbeam.crypto.internal;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.io.ByteArrayInputStream;
import java.security.cert.CRLException;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;

/** Small facts about certificates, and their encoding in frames and handshakes. */
public final class Certificates {
    /** The most certificates that a peer may present. */
    public static final int MAX_CHAIN = 8;

    /**
     * Bounds a certificate, and a chain as a whole. The JDK parses extensions as BER, in time that grows with the square of
     * their nesting, and does so before anyone has vouched for them.
     */
    private static final int MAX_BYTES = 64 << 10;

    private static final int KEY_ENCIPHERMENT = 2;
    private static final int KEY_AGREEMENT = 4;
    private static final String AUTHORITY_KEY_ID = "2.5.29.35";
    private static final int MAX_NAME = 200;
    private static final byte UNCOMPRESSED = 4;

    private Certificates() {}

    /** Names a certificate in a message. The name may be a stranger's, so it is shortened and kept to one line. */
    public static String describe(X509Certificate certificate) {
        String name = nameOf(certificate).replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", " ");
        return "'" + (name.length() > MAX_NAME ? name.substring(0, MAX_NAME) + "…" : name) + "'";
    }

    /** Returns the name of the certificate's party or, if it has none, its subject and serial number. */
    public static String nameOf(X509Certificate certificate) {
        PartyName name = PartyName.of(certificate);
        return name != null
                ? name.toString()
                : (certificate.getSubjectX500Principal().getName() + " #"
                                + certificate.getSerialNumber().toString(16))
                        .strip();
    }

    public static byte[] encode(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateEncodingException e) {
            throw new IllegalArgumentException("The certificate has no encoding", e);
        }
    }

    /** Writes {@code SEQUENCE OF Certificate}. */
    public static byte[] encodeChain(List<X509Certificate> chain) {
        DerWriter out = new DerWriter(1024);
        int sequence = out.begin(Tags.SEQUENCE);
        chain.forEach(certificate -> out.writeEncoded(encode(certificate)));
        return out.end(sequence).toByteArray();
    }

    /** Reads one to {@link #MAX_CHAIN} certificates inside {@code tag}, without judging them. */
    public static List<X509Certificate> readAll(DerReader in, int tag) {
        int outer = in.enter(tag);
        int start = in.position();
        List<X509Certificate> chain = new ArrayList<>();
        do {
            if (chain.size() == MAX_CHAIN) {
                throw in.error("A chain holds more than " + MAX_CHAIN + " certificates");
            }
            chain.add(read(in, MAX_BYTES - (in.position() - start)));
        } while (in.hasNext());
        in.exit(outer);
        return List.copyOf(chain);
    }

    /** Reads one certificate. Our own reader sees it first, which bounds its depth and refuses BER. */
    public static X509Certificate read(DerReader in) {
        return read(in, MAX_BYTES);
    }

    private static X509Certificate read(DerReader in, int room) {
        int at = in.position();
        if (!in.nextIs(Tags.SEQUENCE)) {
            throw in.error("Expected a certificate");
        }
        byte[] der = in.readEncoded();
        if (der.length > room) {
            throw in.errorAt(at, "A certificate or chain has more than " + MAX_BYTES + " bytes");
        }
        try {
            return parse(der);
        } catch (CertificateException | RuntimeException e) {
            throw in.errorAt(at, "The certificate is malformed");
        }
    }

    private static X509Certificate parse(byte[] der) throws CertificateException {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (CertificateException e) {
            // The JDK refuses a certificate whose point is compressed, which RFC 5480 allows.
            SubjectPublicKeyInfo key = Certificate.getInstance(der).getSubjectPublicKeyInfo();
            if (key.getAlgorithm().getAlgorithm().equals(X9ObjectIdentifiers.id_ecPublicKey)
                    && key.getPublicKeyData().getOctets()[0] != UNCOMPRESSED) {
                X509Certificate certificate = Bouncy.parse(der);
                if (certificate.getPublicKey() != null) {
                    return certificate;
                }
            }
            throw e;
        }
    }

    /** Reads one CRL in DER or PEM, without judging it. */
    public static X509CRL readCrl(byte[] bytes) throws CRLException {
        try {
            return (X509CRL) CertificateFactory.getInstance("X.509").generateCRL(new ByteArrayInputStream(bytes));
        } catch (CertificateException e) {
            throw new IllegalStateException("This JDK lacks X.509", e);
        } catch (StackOverflowError e) {
            // The JDK follows indefinite lengths by recursion, to any depth.
            throw new CRLException("Nested too deeply");
        }
    }

    /** Returns the chain as a peer needs it: without a self-signed root at its end. */
    public static List<X509Certificate> withoutRoot(List<X509Certificate> chain) {
        X509Certificate last = chain.get(chain.size() - 1);
        boolean root = chain.size() > 1 && last.getSubjectX500Principal().equals(last.getIssuerX500Principal());
        return root ? chain.subList(0, chain.size() - 1) : chain;
    }

    /** Returns the CMS identifier: the subject key identifier under {@code [0]}, or else issuer and serial number. */
    public static byte[] identifier(X509Certificate certificate) {
        byte[] extension = certificate.getExtensionValue("2.5.29.14");
        if (extension == null) {
            return issuerAndSerial(certificate);
        }
        try {
            byte[] value = new DerReader(new DerReader(extension).readOctets()).readOctets();
            return new DerWriter(32).writeContent(Tags.implicit(0), value).toByteArray();
        } catch (DerException e) {
            return issuerAndSerial(certificate);
        }
    }

    /** Returns whether {@code identifier}, in either CMS form, names the certificate. */
    public static boolean isNamedBy(X509Certificate certificate, byte[] identifier) {
        return Arrays.equals(
                identifier,
                identifier.length > 0 && identifier[0] == Tags.SEQUENCE
                        ? issuerAndSerial(certificate)
                        : identifier(certificate));
    }

    private static byte[] issuerAndSerial(X509Certificate certificate) {
        DerWriter out = new DerWriter();
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeEncoded(certificate.getIssuerX500Principal().getEncoded());
        return out.writeBigInteger(certificate.getSerialNumber()).end(sequence).toByteArray();
    }

    /** Returns whether the certificate's key and key usage let a message be encrypted to it. */
    public static boolean isRecipient(X509Certificate certificate) {
        KeyAlgorithm algorithm = KeyAlgorithm.of(certificate.getPublicKey()).orElse(null);
        if (algorithm == null || !algorithm.canDecrypt()) {
            return false;
        }
        boolean kem = algorithm == KeyAlgorithm.ML_KEM_768 || algorithm == KeyAlgorithm.ML_KEM_1024;
        boolean[] usage = certificate.getKeyUsage();
        return usage == null || usage[kem ? KEY_ENCIPHERMENT : KEY_AGREEMENT];
    }

    public static void checkRecipient(X509Certificate certificate) {
        if (!isRecipient(certificate)) {
            throw new CredentialException(
                    "Nothing can be encrypted to " + describe(certificate)
                            + ", because of its kind of key or its keyUsage",
                    "use a certificate for an elliptic curve or X25519 with keyAgreement, or for ML-KEM with"
                            + " keyEncipherment");
        }
    }

    /**
     * Returns whether {@code now} renews one of this end's own certificates in a way that every peer accepts: under the same
     * name and from the same CA key. It believes what the certificates say, so it must never judge a peer's.
     */
    public static boolean isPlainRenewal(X509Certificate before, X509Certificate now) {
        PartyName name = PartyName.of(before);
        boolean sameHolder = name != null
                ? name.equals(PartyName.of(now))
                : before.getPublicKey().equals(now.getPublicKey());
        return sameHolder
                && before.getIssuerX500Principal().equals(now.getIssuerX500Principal())
                && Arrays.equals(before.getExtensionValue(AUTHORITY_KEY_ID), now.getExtensionValue(AUTHORITY_KEY_ID));
    }
}
