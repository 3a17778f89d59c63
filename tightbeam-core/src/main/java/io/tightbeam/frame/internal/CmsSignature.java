package io.tightbeam.frame.internal;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.SignatureIds;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.requests.SignatureRequest;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes and checks SignerInfos with signed attributes (RFC 5652, 5.4), for frames and handshakes. */
public final class CmsSignature {
    public static final Oid CONTENT_TYPE = Oid.of("1.2.840.113549.1.9.3");
    public static final Oid MESSAGE_DIGEST = Oid.of("1.2.840.113549.1.9.4");
    public static final Oid ALGORITHM_PROTECTION = Oid.of("1.2.840.113549.1.9.52");
    private static final byte[] NULL = {Tags.NULL, 0};

    private CmsSignature() {}

    /** What is signed: content of a type, known by its hash. */
    public record Content(Oid type, DigestAlgorithm digest, byte[] hash) {}

    /** A SignerInfo that lacks only the answer to {@code request}. */
    public record Draft(SignatureRequest request, Function<byte[], SignerInfo> withSignature) {
        /** Signs on this thread. */
        public SignerInfo sign() {
            return withSignature.apply(request.get());
        }
    }

    /** Signs on this thread. */
    public static SignerInfo sign(Identity identity, Content content, List<Attribute> extra, List<Attribute> unsigned) {
        return draft(identity, content, extra, unsigned).sign();
    }

    public static Draft draft(Identity identity, Content content, List<Attribute> extra, List<Attribute> unsigned) {
        AlgorithmId digestId = AlgorithmId.of(content.digest().oid());
        AlgorithmId signatureId = AlgorithmId.of(SignatureIds.of(identity.algorithm(), content.digest()));
        List<Attribute> signed = new ArrayList<>(extra);
        signed.add(contentType(content.type()));
        signed.add(Attribute.of(ALGORITHM_PROTECTION, out -> writeProtection(digestId, signatureId, out)));
        signed.add(Attribute.of(MESSAGE_DIGEST, out -> out.writeOctets(content.hash())));
        byte[] id = Certificates.identifier(identity.certificate());
        return new Draft(
                new SignatureRequest(identity, Attribute.encodeSet(signed), content.digest()),
                signature -> new SignerInfo(
                        versionFor(id),
                        id,
                        digestId,
                        signed,
                        signatureId,
                        keyOf(identity.certificate()).canonical(signature),
                        unsigned));
    }

    public static Attribute contentType(Oid type) {
        return Attribute.of(CONTENT_TYPE, out -> out.writeOid(type));
    }

    /** Returns the digest that {@code info} says it used. */
    public static DigestAlgorithm digestOf(SignerInfo info) {
        AlgorithmId id = info.digestAlgorithm();
        return DigestAlgorithm.of(id.oid())
                .filter(known -> id.parameters() == null || Arrays.equals(id.parameters(), NULL))
                .orElseThrow(
                        () -> new FrameException(Fault.WRONG_ALGORITHM, "Digest " + id.oid() + " is not supported"));
    }

    /** Throws unless {@code info} is a signature of {@code content} by the key of {@code signer}. */
    public static void verify(SignerInfo info, X509Certificate signer, Content content) {
        ParsedPublicKey key = keyOf(signer);
        AlgorithmId signatureId = info.signatureAlgorithm();
        if (!key.algorithm().canSign()
                || !signatureId.oid().equals(SignatureIds.of(key.algorithm(), content.digest()))
                || signatureId.parameters() != null) {
            throw new FrameException(
                    Fault.WRONG_ALGORITHM,
                    "Signature algorithm " + signatureId.oid() + " is not that of " + key.algorithm() + " with "
                            + content.digest());
        }
        List<Attribute> signed = info.signedAttributes();
        if (info.version() != versionFor(info.signerId()) || !Attribute.areDistinct(signed)) {
            throw bad("has the wrong version or a repeated attribute");
        }
        byte[] protection = Attribute.find(signed, ALGORITHM_PROTECTION);
        if (!matches(Attribute.find(signed, CONTENT_TYPE), out -> out.writeOid(content.type()))
                || (protection != null
                        && !matches(protection, out -> writeProtection(info.digestAlgorithm(), signatureId, out)))) {
            throw bad("is for another type of content or other algorithms");
        }
        if (!matches(Attribute.find(signed, MESSAGE_DIGEST), out -> out.writeOctets(content.hash()))) {
            throw bad("is of other content");
        }
        // The attributes were read as strict DER, so encoding them again gives the bytes that were received.
        if (!key.verify(Attribute.encodeSet(signed), content.digest(), info.signature())) {
            throw bad("does not verify");
        }
    }

    public static ParsedPublicKey keyOf(X509Certificate certificate) {
        try {
            return ParsedPublicKey.of(certificate);
        } catch (GeneralSecurityException e) {
            throw new FrameException(
                    Fault.WRONG_ALGORITHM, "The certificate's key is malformed or of no supported kind");
        }
    }

    /** Returns a SignedData with one signer; {@code content} is null if it is detached. */
    public static byte[] signedData(SignerInfo info, Oid type, byte @Nullable [] content, List<X509Certificate> chain) {
        DerWriter out = new DerWriter(2048);
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(type.equals(Oids.DATA) ? info.version() : 3);
        int digests = out.begin(Tags.SET);
        info.digestAlgorithm().write(out);
        int encapsulated = out.end(digests).begin(Tags.SEQUENCE);
        out.writeOid(type);
        if (content != null) {
            out.writeHeader(Tags.explicit(0), DerWriter.sizeOf(content.length)).writeOctets(content);
        }
        out.end(encapsulated)
                .writeSet(
                        Tags.explicit(0),
                        chain.stream().map(Certificates::encode).toList());
        int signers = out.begin(Tags.SET);
        info.write(out);
        return out.end(signers).end(sequence).toByteArray();
    }

    /** Returns {@code certificates} with the one that {@code info} names first, or none if that is missing. */
    public static List<X509Certificate> signerFirst(SignerInfo info, List<X509Certificate> certificates) {
        for (int i = 0; i < certificates.size(); i++) {
            if (Certificates.isNamedBy(certificates.get(i), info.signerId())) {
                List<X509Certificate> chain = new ArrayList<>(certificates);
                chain.add(0, chain.remove(i));
                return List.copyOf(chain);
            }
        }
        return List.of();
    }

    private static void writeProtection(AlgorithmId digest, AlgorithmId signature, DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        digest.write(out);
        int implicit = out.begin(Tags.explicit(1));
        out.writeOid(signature.oid()).end(implicit).end(sequence);
    }

    private static boolean matches(byte @Nullable [] value, Consumer<DerWriter> expected) {
        DerWriter out = new DerWriter(80);
        expected.accept(out);
        return Arrays.equals(value, out.toByteArray());
    }

    private static int versionFor(byte[] signerId) {
        return signerId[0] == Tags.SEQUENCE ? 1 : 3;
    }

    private static FrameException bad(String what) {
        return new FrameException(Fault.BAD_SIGNATURE, "The signature " + what);
    }
}
