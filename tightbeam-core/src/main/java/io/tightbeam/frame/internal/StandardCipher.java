package io.tightbeam.frame.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.Aead;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.Hkdf;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.crypto.internal.requests.SecretRequest;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * Encryption as an EncryptedContentInfo whose parameters name the key. The ciphertext and tag are the frame's message.
 *
 * <pre>
 * parameters ::= SEQUENCE { aead OID, kdfDigest OID, key OCTET STRING, share OCTET STRING,
 *                           [0] servlet?, [1] request DigestInfo? }
 * </pre>
 *
 * Every frame has a key of its own, derived from a fresh share, so no nonce can repeat.
 */
final class StandardCipher implements FrameCipher {
    private static final String LABEL = "tightbeam/frame/v1";
    private static final int SERVLET = Tags.explicit(0);
    private static final int REQUEST = Tags.explicit(1);
    private static final int SHARE_LENGTH = 32;
    private static final int SALT_LENGTH = 20;

    private static final List<Scheme> SCHEMES = List.of(
            new Scheme(OwnOids.SHARED_KEY_ENCRYPTION, true, false),
            new Scheme(OwnOids.RECIPIENT_ENCRYPTION, false, false),
            new Scheme(OwnOids.STRICT_SHARED_KEY_ENCRYPTION, true, true),
            new Scheme(OwnOids.STRICT_RECIPIENT_ENCRYPTION, false, true));

    private record Scheme(Oid oid, boolean shared, boolean coversMetadata) {
        static Scheme of(boolean shared, boolean coversMetadata) {
            return SCHEMES.stream()
                    .filter(each -> each.shared == shared && each.coversMetadata == coversMetadata)
                    .findFirst()
                    .orElseThrow();
        }
    }

    private record Parameters(Oid aead, Oid digest, byte[] key, byte[] share, Purpose purpose) {}

    @Override
    public void skip(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        in.readOid();
        AlgorithmId.read(in);
        if (in.nextIs(Tags.implicit(0))) {
            in.skip();
        }
        in.exit(outer);
    }

    @Override
    public Encrypted encrypt(
            Slice plaintext,
            EncryptionKey key,
            Profile profile,
            Context context,
            Purpose purpose,
            boolean coverMetadata)
            throws GeneralSecurityException {
        byte[] name;
        ParsedPublicKey.Encapsulation fresh;
        if (key instanceof EncryptionKey.Shared shared) {
            name = shared.key().name().getBytes(UTF_8);
            fresh = new ParsedPublicKey.Encapsulation(
                    Entropy.bytes(SHARE_LENGTH), shared.key().insecureBytes());
        } else {
            ParsedPublicKey recipient = ParsedPublicKey.of(((EncryptionKey.Recipient) key).certificate());
            name = recipient.fingerprint();
            fresh = recipient.encapsulate();
        }
        byte[] header = write(
                Scheme.of(key instanceof EncryptionKey.Shared, coverMetadata).oid(),
                new Parameters(profile.aead().oid(), profile.digest().oid(), name, fresh.share(), purpose));
        byte[] material = derive(profile.aead(), profile.digest(), fresh.share(), fresh.secret());
        return new Encrypted(
                header,
                metadata -> new Aead(profile.aead(), material)
                        .seal(
                                coverMetadata ? metadata.get() : associated(header, context),
                                plaintext.array(),
                                plaintext.offset(),
                                plaintext.length()),
                saltOf(material));
    }

    @Override
    public Decryption prepare(
            byte[] header, Slice ciphertext, Security keys, Context context, Supplier<byte[]> metadata)
            throws GeneralSecurityException {
        DerReader in = new DerReader(header);
        in.enter(Tags.SEQUENCE);
        in.readOid();
        AlgorithmId id = AlgorithmId.read(in);
        Scheme scheme = SCHEMES.stream()
                .filter(each -> each.oid().equals(id.oid()))
                .findFirst()
                .orElse(null);
        byte[] encoded = id.parameters();
        if (encoded == null || scheme == null) {
            throw new FrameException(Fault.NO_KEY, "Encryption " + id.oid() + " is not supported");
        }
        // Otherwise anyone could put a signature on another's ciphertext, since this form names no signer.
        if (scheme.coversMetadata() && context.signer() != null) {
            throw new GeneralSecurityException("The message was encrypted for a frame without a signature");
        }
        boolean isShared = scheme.shared();
        Parameters parameters = read(new DerReader(encoded));
        SharedKey shared = isShared ? sharedKey(keys, parameters.key()) : null;
        SecretRequest request = isShared ? null : secretRequest(keys, parameters);
        AeadAlgorithm aead = Allowed.require(AeadAlgorithm.of(parameters.aead()), parameters.aead(), keys);
        DigestAlgorithm digest = Allowed.require(DigestAlgorithm.of(parameters.digest()), parameters.digest(), keys);
        Opening opening = secret -> {
            byte[] material = derive(aead, digest, parameters.share(), secret);
            byte[] plaintext = new Aead(aead, material)
                    .open(
                            scheme.coversMetadata() ? metadata.get() : associated(header, context),
                            ciphertext.array(),
                            ciphertext.offset(),
                            ciphertext.length());
            return new Decrypted(
                    plaintext,
                    saltOf(material),
                    List.of(aead, digest),
                    shared,
                    parameters.purpose(),
                    scheme.coversMetadata());
        };
        return shared != null ? Decryption.by(shared, opening) : Decryption.by(requireNonNull(request), opening);
    }

    private static SharedKey sharedKey(Security keys, byte[] name) {
        return keys.sharedKeys().stream()
                .filter(key -> Arrays.equals(key.name().getBytes(UTF_8), name))
                .findFirst()
                .orElseThrow(() -> new FrameException(
                        Fault.NO_KEY, "The message is encrypted with a shared key that is not held here"));
    }

    private static SecretRequest secretRequest(Security keys, Parameters parameters) throws GeneralSecurityException {
        for (Identity identity : keys.decryptingIdentities()) {
            X509Certificate certificate = identity.keyAgreementChain().get(0);
            if (Arrays.equals(ParsedPublicKey.of(certificate).fingerprint(), parameters.key())) {
                return new SecretRequest(certificate, identity.decrypter().orElseThrow(), parameters.share());
            }
        }
        throw new FrameException(Fault.NO_KEY, "The message is encrypted to a key that is not held here");
    }

    /** Returns the key, the nonce and the integrity salt. */
    private static byte[] derive(AeadAlgorithm aead, DigestAlgorithm digest, byte[] share, byte[] secret) {
        byte[] info = new DerWriter(48).writeString(LABEL).writeOid(aead.oid()).toByteArray();
        return Hkdf.extract(digest, share, secret).expand(info, Aead.materialLength(aead) + SALT_LENGTH);
    }

    private static byte[] saltOf(byte[] material) {
        return Arrays.copyOfRange(material, material.length - SALT_LENGTH, material.length);
    }

    /** Covers the signer's whole certificate, since anyone can copy the identifier that a SignerInfo uses. */
    private static byte[] associated(byte[] header, Context context) {
        X509Certificate signer = context.signer();
        DerWriter out = new DerWriter(header.length + 96);
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeOctets(context.id()).writeUnsignedLong(context.order()).writeBoolean(context.compressed());
        out.writeOctets(signer == null ? new byte[0] : DigestAlgorithm.SHA_256.digest(Certificates.encode(signer)));
        return out.writeEncoded(header).end(sequence).toByteArray();
    }

    private static byte[] write(Oid scheme, Parameters parameters) {
        DerWriter out = new DerWriter();
        int info = out.begin(Tags.SEQUENCE);
        int algorithm = out.writeOid(Oids.DATA).begin(Tags.SEQUENCE);
        int fields = out.writeOid(scheme).begin(Tags.SEQUENCE);
        out.writeOid(parameters.aead()).writeOid(parameters.digest());
        out.writeOctets(parameters.key()).writeOctets(parameters.share());
        String servlet = parameters.purpose().servlet();
        if (servlet != null) {
            int field = out.begin(SERVLET);
            out.writeString(servlet).end(field);
        }
        byte[] request = parameters.purpose().request();
        if (request != null) {
            out.writeContent(REQUEST, request);
        }
        return out.end(fields).end(algorithm).end(info).toByteArray();
    }

    private static Parameters read(DerReader in) {
        int fields = in.enter(Tags.SEQUENCE);
        Oid aead = in.readOid();
        Oid digest = in.readOid();
        byte[] key = in.readOctets();
        byte[] share = in.readOctets();
        String servlet = null;
        if (in.nextIs(SERVLET)) {
            int field = in.enter(SERVLET);
            servlet = in.readString();
            in.exit(field);
        }
        byte[] request = in.nextIs(REQUEST) ? in.readContent(REQUEST) : null;
        in.exit(fields);
        return new Parameters(aead, digest, key, share, new Purpose(servlet, request));
    }
}
