package io.tightbeam.crypto;

import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.Pem;
import io.tightbeam.der.DerReader;
import java.math.BigInteger;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.IPAddress;

/** A certificate of any shape, good or bad, with its keys. */
record Cert(X509Certificate x509, KeyPair keys) {
    static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

    private static final AtomicLong SERIALS = new AtomicLong();

    static Draft leaf(String name) {
        return new Draft(name);
    }

    static Draft ca(String name) {
        return new Draft(name)
                .with(Extension.basicConstraints, true, new BasicConstraints(true))
                .usage(KeyUsage.keyCertSign | KeyUsage.cRLSign);
    }

    static List<X509Certificate> chain(Cert... certs) {
        return Stream.of(certs).map(Cert::x509).toList();
    }

    static KeyPair curve(String name) {
        return unchecked(() -> {
            var generator = KeyPairGenerator.getInstance("EC", Bouncy.provider());
            generator.initialize(new ECGenParameterSpec(name));
            return generator.generateKeyPair();
        });
    }

    static KeyPair rsa(int bits) {
        return unchecked(() -> {
            var generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(bits);
            return generator.generateKeyPair();
        });
    }

    static <T> T unchecked(Callable<T> step) {
        try {
            return step.call();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    static ContentSigner signer(PrivateKey key, String algorithm) {
        String usual = key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA";
        return unchecked(() -> new JcaContentSignerBuilder(algorithm == null ? usual : algorithm)
                .setProvider(Bouncy.provider())
                .build(key));
    }

    String pem() {
        return Pem.write("CERTIFICATE", Certificates.encode(x509));
    }

    String keyPem() {
        return Pem.write("PRIVATE KEY", keys.getPrivate().getEncoded());
    }

    X500Name subject() {
        return Bouncy.holder(x509).getSubject();
    }

    X509CRL crl(Instant nextUpdate, Cert... revoked) {
        return crl(nextUpdate, List.of(), revoked);
    }

    X509CRL crl(Instant nextUpdate, List<Extension> extensions, Cert... revoked) {
        return unchecked(() -> {
            Date issued = Date.from(NOW.minus(Duration.ofDays(1)));
            var builder = new X509v2CRLBuilder(subject(), issued).setNextUpdate(Date.from(nextUpdate));
            for (Cert each : revoked) {
                builder.addCRLEntry(each.x509.getSerialNumber(), issued, CRLReason.keyCompromise);
            }
            for (Extension extension : extensions) {
                builder.addExtension(extension);
            }
            return Certificates.readCrl(
                    builder.build(signer(keys.getPrivate(), null)).getEncoded());
        });
    }

    static final class Draft {
        private X500Name subject;
        private final Map<ASN1ObjectIdentifier, Extension> extensions = new LinkedHashMap<>();
        private KeyPair keys = curve("P-256");

        private Instant from = NOW.minus(Duration.ofDays(30));
        private Instant until = NOW.plus(Duration.ofDays(30));
        private String algorithm;

        private Draft(String name) {
            subject = new X500NameBuilder()
                    .addRDN(BCStyle.CN, new DERUTF8String(name))
                    .build();
        }

        Draft with(ASN1ObjectIdentifier oid, boolean critical, ASN1Encodable value) {
            extensions.put(oid, new Extension(oid, critical, Bouncy.der(value.toASN1Primitive())));
            return this;
        }

        Draft with(Extension extension) {
            extensions.put(extension.getExtnId(), extension);
            return this;
        }

        Draft usage(int bits) {
            return with(Extension.keyUsage, true, new KeyUsage(bits));
        }

        Draft purpose(String oid) {
            var purpose = KeyPurposeId.getInstance(new ASN1ObjectIdentifier(oid));
            return with(Extension.extendedKeyUsage, true, new ExtendedKeyUsage(purpose));
        }

        Draft hosts(String... hosts) {
            GeneralName[] names = Stream.of(hosts)
                    .map(host -> new GeneralName(
                            IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName, host))
                    .toArray(GeneralName[]::new);
            return with(Extension.subjectAlternativeName, subject.getRDNs().length == 0, new GeneralNames(names));
        }

        Draft subject(String name) {
            subject = name.isEmpty() ? new X500Name(new RDN[0]) : new X500Name(name);
            return this;
        }

        Draft uri(String uri) {
            return with(
                    Extension.subjectAlternativeName,
                    subject.getRDNs().length == 0,
                    new GeneralNames(new GeneralName(GeneralName.uniformResourceIdentifier, uri)));
        }

        Draft keys(KeyPair pair) {
            keys = pair;
            return this;
        }

        Draft from(Instant start) {
            from = start;
            return this;
        }

        Draft until(Instant end) {
            until = end;
            return this;
        }

        Draft signedWith(String name) {
            algorithm = name;
            return this;
        }

        Cert selfSigned() {
            return sign(subject, keys.getPrivate());
        }

        Cert by(Cert issuer) {
            return sign(issuer.subject(), issuer.keys.getPrivate());
        }

        private Cert sign(X500Name issuer, PrivateKey key) {
            return unchecked(() -> {
                var builder = new X509v3CertificateBuilder(
                        issuer,
                        BigInteger.valueOf(SERIALS.incrementAndGet()),
                        Date.from(from),
                        Date.from(until),
                        subject,
                        SubjectPublicKeyInfo.getInstance(keys.getPublic().getEncoded()));
                for (Extension extension : extensions.values()) {
                    builder.addExtension(extension);
                }
                byte[] der = builder.build(signer(key, algorithm)).getEncoded();
                return new Cert(Certificates.read(new DerReader(der)), keys);
            });
        }
    }
}
