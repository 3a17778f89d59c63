package io.tightbeam.crypto.internal.files;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1InputStream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.ASN1UTCTime;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.SignedData;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What one file holds, told by its content and never by its name. A parser's own message may quote what it read, so
 * none becomes a cause.
 */
public final class Contents {
    private static final byte[] JKS_MAGIC = HexFormat.of().parseHex("feedfeed");

    private static final String REJECTED = "a certificate whose trust settings reject a use";
    private static final String DROP_SETTINGS =
            "to trust it for every use, drop the settings with 'openssl x509 -in OLD -out NEW'";

    private final String name;
    private final Password password;
    private final Set<X509Certificate> certificates = new LinkedHashSet<>();
    private final List<X509CRL> crls = new ArrayList<>();
    private final Set<String> kinds = new LinkedHashSet<>();

    /** Keys are decrypted on demand, so that the certificates beside one need no password. */
    private final List<Supplier<PrivateKey>> keys = new ArrayList<>();

    private byte @Nullable [] curve;

    private Contents(String name, Password password) {
        this.name = name;
        this.password = password;
    }

    public static Contents read(String name, byte[] bytes, Password password) {
        Contents contents = new Contents(name, password);
        // A secret store or an environment variable often holds a whole file in base64.
        if (!contents.addFile(bytes)
                && !Binary.decode(Pem.ascii(bytes), 0).map(contents::addFile).orElse(false)) {
            throw new CredentialException(
                    name + (Pem.ascii(bytes).isBlank() ? " is empty" : " is not PEM, DER or PKCS#12, or is cut short"),
                    "check that it is the right file, and that it was copied whole");
        }
        if (contents.kinds.contains(REJECTED) && contents.hasCertificates()) {
            LoggerFactory.getLogger(Contents.class)
                    .warn("{} has {}, which is left out; {}", name, REJECTED, DROP_SETTINGS);
        }
        return contents;
    }

    public List<X509Certificate> certificates() {
        return require(List.copyOf(certificates), "certificate");
    }

    public List<X509CRL> crls() {
        return require(List.copyOf(crls), "CRL");
    }

    public PrivateKey key() {
        if (require(keys, "private key").size() > 1) {
            throw new CredentialException(name + " holds " + keys.size() + " private keys", "keep one in each file");
        }
        return keys.get(0).get();
    }

    public boolean hasCertificates() {
        return !certificates.isEmpty();
    }

    public boolean hasKey() {
        return !keys.isEmpty();
    }

    private <T> List<T> require(List<T> found, String wanted) {
        if (found.isEmpty()) {
            throw new CredentialException(
                    name + " holds no " + wanted + (kinds.isEmpty() ? "" : ", only " + String.join(" and ", kinds)),
                    fixForMissing(wanted));
        }
        return found;
    }

    private String fixForMissing(String wanted) {
        if (wanted.equals("certificate") && kinds.contains(REJECTED)) {
            return DROP_SETTINGS;
        }
        return wanted.equals("certificate") && kinds.contains("a CERTIFICATE REQUEST block")
                ? "have a CA sign the request, and name the certificate that it returns"
                : "name the file that has the " + wanted + ", as PEM or DER";
    }

    private boolean addFile(byte[] bytes) {
        if (Arrays.equals(bytes, 0, Math.min(bytes.length, JKS_MAGIC.length), JKS_MAGIC, 0, JKS_MAGIC.length)) {
            addStore(bytes);
            return true;
        }
        if (addTrusted(bytes)) {
            return true;
        }
        List<ASN1Sequence> values = sequences(bytes);
        if (!values.isEmpty()) {
            values.forEach(value -> add(value, bytes));
            return true;
        }
        List<Pem.Block> blocks = Pem.read(name, Pem.ascii(bytes));
        blocks.forEach(this::add);
        return !blocks.isEmpty();
    }

    private void add(Pem.Block block) {
        Pem.LegacyCipher cipher = block.cipher();
        if (cipher != null) {
            addKey(() -> PrivateKeys.decrypt(name, block.content(), cipher, curve, password));
            return;
        }
        switch (block.label()) {
            case "EC PARAMETERS" -> curve = block.content();
            case "TRUSTED CERTIFICATE" -> {
                if (!addTrusted(block.content())) {
                    addCertificate(block.content());
                }
            }
            case "CERTIFICATE",
                    "X509 CERTIFICATE",
                    "X.509 CERTIFICATE",
                    "X509 CRL",
                    "PKCS7",
                    "PKCS #7 SIGNED DATA",
                    "CMS",
                    "PRIVATE KEY",
                    "ENCRYPTED PRIVATE KEY",
                    "EC PRIVATE KEY",
                    "RSA PRIVATE KEY" -> {
                List<ASN1Sequence> values = sequences(block.content());
                if (values.size() != 1 || !add(values.get(0), block.content())) {
                    throw damaged(block.label() + " block");
                }
            }
            default -> kinds.add("a " + Pem.known(block.label()) + " block");
        }
    }

    /** Tells the structures apart by their first fields, and returns whether this is one that can be used. */
    private boolean add(ASN1Sequence value, byte[] file) {
        ASN1Encodable first = value.getObjectAt(0);
        ASN1Encodable second = value.getObjectAt(1);
        try {
            if (first instanceof ASN1Integer version && version.hasValue(3) && second instanceof ASN1Sequence) {
                addStore(file);
            } else if (first instanceof ASN1Integer) {
                addKey(() -> PrivateKeys.read(name, value, curve));
            } else if (second instanceof ASN1OctetString) {
                addKey(() -> PrivateKeys.decrypt(name, value, password));
            } else if (first instanceof ASN1ObjectIdentifier) {
                addBundle(SignedData.getInstance(ContentInfo.getInstance(value).getContent()));
            } else if (second instanceof ASN1BitString) {
                kinds.add("a public key");
                return false;
            } else {
                addSigned(value);
            }
            return true;
        } catch (CredentialException e) {
            throw e;
        } catch (GeneralSecurityException | RuntimeException e) {
            throw damaged("certificate or CRL");
        }
    }

    private void addBundle(SignedData bundle) throws GeneralSecurityException {
        for (ASN1Set set : Arrays.asList(bundle.getCertificates(), bundle.getCRLs())) {
            for (ASN1Encodable each : set == null ? new ASN1Encodable[0] : set.toArray()) {
                addSigned(ASN1Sequence.getInstance(each));
            }
        }
    }

    private void addSigned(ASN1Sequence value) throws GeneralSecurityException {
        // A certificate keeps its dates in a sequence, and a CRL does not.
        boolean crl = Stream.of(ASN1Sequence.getInstance(value.getObjectAt(0)).toArray())
                .anyMatch(field -> field instanceof ASN1UTCTime || field instanceof ASN1GeneralizedTime);
        if (crl) {
            crls.add(Certificates.readCrl(Bouncy.der(value)));
            kinds.add("a CRL");
        } else {
            addCertificate(Bouncy.der(value));
        }
    }

    /** A trust store cannot bar a certificate from one use, so one with a rejected use is trusted for none. */
    private boolean addTrusted(byte[] bytes) {
        TrustedCertificate trusted = TrustedCertificate.read(bytes).orElse(null);
        if (trusted == null) {
            return false;
        }
        if (trusted.rejectsAUse()) {
            kinds.add(REJECTED);
        } else {
            addCertificate(trusted.der());
        }
        return true;
    }

    private void addCertificate(byte[] der) {
        try {
            DerReader in = new DerReader(der);
            certificates.add(Certificates.read(in));
            in.expectEnd();
        } catch (DerException e) {
            ExplicitCurves.refuseIn(name, der);
            throw damaged("certificate or CRL");
        }
        kinds.add("a certificate");
    }

    private void addKey(Supplier<PrivateKey> key) {
        keys.add(key);
        kinds.add("a private key");
    }

    private void addStore(byte[] bytes) {
        StoreFile store = KeyStores.open(name, bytes, password);
        store.certificates().forEach(this::addCertificate);
        store.keys().forEach(this::addKey);
    }

    private CredentialException damaged(String what) {
        return new CredentialException(
                name + " has a " + what + " that is damaged or of an unknown kind", "export or copy it again");
    }

    /** Returns the sequences of two or more fields that fill {@code bytes}, or none if anything else is there. */
    static List<ASN1Sequence> sequences(byte[] bytes) {
        List<ASN1Sequence> values = new ArrayList<>();
        ByteArrayInputStream rest = new ByteArrayInputStream(bytes);
        try (ASN1InputStream in = new ASN1InputStream(rest, bytes.length)) {
            while (!isLineEnd(bytes, rest.available())) {
                if (bytes[bytes.length - rest.available()] != Tags.SEQUENCE
                        || !(in.readObject() instanceof ASN1Sequence value)
                        || value.size() < 2) {
                    return List.of();
                }
                values.add(value);
            }
            return values;
        } catch (IOException | RuntimeException e) {
            return List.of();
        }
    }

    /** Some tools end even a binary file with a line break. */
    private static boolean isLineEnd(byte[] bytes, int left) {
        return left <= 2 && new String(bytes, bytes.length - left, left, US_ASCII).isBlank();
    }
}
