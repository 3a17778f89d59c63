package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Pki;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1EncodableVector;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.cms.AttributeTable;
import org.bouncycastle.asn1.cms.CMSAttributes;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.CompressedData;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.digests.SHA3Digest;

class FramePropertiesTest {
    record Fields(
            byte[] id,
            long order,
            byte[] message,
            Compression compression,
            boolean messageIntegrity,
            boolean frameIntegrity,
            Priority priority,
            Long lifetime,
            byte[] previous,
            Matrix matrix) {

        static Fields random(Random random) {
            int size = 1 + random.nextInt(20);
            int top = random.nextInt(4);
            return new Fields(
                    bytes(random, random.nextInt(140)),
                    random.nextLong() >> random.nextInt(64),
                    bytes(random, random.nextInt(1 << random.nextInt(18))),
                    random.nextBoolean() ? Compression.values()[random.nextInt(2)] : null,
                    top >= 1 && random.nextBoolean(),
                    top >= 1 && random.nextBoolean(),
                    top >= 2 && random.nextBoolean() ? Priority.values()[random.nextInt(7)] : null,
                    top >= 2 && random.nextBoolean() ? random.nextLong() >>> random.nextInt(64) : null,
                    top >= 2 && random.nextBoolean() ? bytes(random, 32) : null,
                    top >= 3 ? Matrix.of(size, bytes(random, size * size)) : null);
        }

        Frame build() {
            return builder().build();
        }

        FrameBuilder builder() {
            FrameBuilder builder = Frame.builder().id(id).order(order).messageBytes(message);
            Optional.ofNullable(compression).ifPresent(builder::compress);
            Optional.ofNullable(priority).ifPresent(builder::priority);
            Optional.ofNullable(lifetime).ifPresent(builder::lifetimeSeconds);
            Optional.ofNullable(matrix).ifPresent(builder::matrix);
            if (previous != null) {
                builder.previousFrame(DigestInfo.of(DigestAlgorithm.SHA3_256, previous));
            }
            if (messageIntegrity) {
                builder.messageIntegrity();
            }
            return frameIntegrity ? builder.frameIntegrity() : builder;
        }

        int lowestVersion() {
            if (matrix != null) {
                return 3;
            }
            return priority != null || lifetime != null || previous != null
                    ? 2
                    : messageIntegrity || frameIntegrity ? 1 : 0;
        }
    }

    private static byte[] bytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    @Property(seed = "1")
    void decodingGivesBackEveryField(@ForAll long seed) {
        Fields fields = Fields.random(new Random(seed));

        Frame frame = Frame.decode(fields.build().encode());

        assertThat(frame.id()).isEqualTo(fields.id);
        assertThat(frame.order()).isEqualTo(fields.order);
        assertThat(frame.compression().orElse(null)).isEqualTo(fields.compression);
        assertThat(frame.priority().orElse(null)).isEqualTo(fields.priority);
        assertThat(frame.lifetime().stream().boxed().findAny().orElse(null)).isEqualTo(fields.lifetime);
        assertThat(frame.previousFrame().map(DigestInfo::value).orElse(null)).isEqualTo(fields.previous);
        assertThat(frame.matrix().orElse(null)).isEqualTo(fields.matrix);
        assertThat(FrameOpener.defaults().open(frame).messageBytes()).isEqualTo(fields.message);
        assertThat(FrameOpener.defaults().open(fields.build()).messageBytes()).isEqualTo(fields.message);
    }

    @Property(seed = "2")
    void bouncyCastleBuildsTheSameBytes(@ForAll long seed) throws IOException {
        Fields fields = Fields.random(new Random(seed));
        Frame frame = fields.build();

        var expected = new ASN1EncodableVector();
        expected.add(new ASN1Enumerated(fields.lowestVersion()));
        expected.add(metadata(fields));
        byte[] header = new DERSequence(expected).getEncoded();
        expected.add(new DEROctetString(fields.compression == null ? fields.message : frame.message()));
        if (fields.frameIntegrity) {
            expected.add(new DERTaggedObject(0, digestInfo(sha3(header))));
        }

        assertThat(frame.encode()).isEqualTo(new DERSequence(expected).getEncoded());
    }

    private static DERSequence metadata(Fields fields) {
        var metadata = new ASN1EncodableVector();
        metadata.add(new DEROctetString(fields.id));
        metadata.add(unsigned(fields.order));
        if (fields.compression != null) {
            var algorithm = fields.compression == Compression.ZLIB
                    ? CMSObjectIdentifiers.zlibCompress
                    : new ASN1ObjectIdentifier("1.3.6.1.4.1.50274.1.1");
            metadata.add(new CompressedData(
                    new AlgorithmIdentifier(algorithm), new ContentInfo(CMSObjectIdentifiers.data, null)));
        }
        if (fields.messageIntegrity) {
            metadata.add(new DERTaggedObject(0, digestInfo(sha3(fields.message))));
        }
        if (fields.priority != null) {
            metadata.add(new DERTaggedObject(2, new ASN1Enumerated(fields.priority.ordinal())));
        }
        if (fields.lifetime != null) {
            metadata.add(new DERTaggedObject(3, unsigned(fields.lifetime)));
        }
        if (fields.previous != null) {
            metadata.add(new DERTaggedObject(4, digestInfo(fields.previous)));
        }
        if (fields.matrix != null) {
            metadata.add(new DERTaggedObject(
                    5,
                    new DERSequence(new ASN1Integer(fields.matrix.size()), new DEROctetString(fields.matrix.cells()))));
        }
        return new DERSequence(metadata);
    }

    private static ASN1Integer unsigned(long value) {
        return new ASN1Integer(new BigInteger(Long.toUnsignedString(value)));
    }

    private static ASN1Primitive digestInfo(byte[] hash) {
        return new org.bouncycastle.asn1.x509.DigestInfo(
                        new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha3_256), hash)
                .toASN1Primitive();
    }

    private static byte[] sha3(byte[] data) {
        var digest = new SHA3Digest(256);
        digest.update(data, 0, data.length);
        byte[] hash = new byte[32];
        digest.doFinal(hash, 0);
        return hash;
    }

    @Property(seed = "3")
    void whateverIsAcceptedEncodesAgainFromItsFieldsToTheSameBytes(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        Frame plain = Fields.random(random).build();
        byte[] original = (plain.version() == Version.V0 ? plain : withSignerInfo(plain)).encode();
        assertThat(rewritten(Frame.decode(original))).isEqualTo(original);

        for (int i = 0; i < 100; i++) {
            byte[] mutated = mutate(original, random);
            Frame frame;
            try {
                frame = Frame.decode(mutated);
            } catch (DerException refused) {
                assertThat(refused.offset()).isBetween(0, mutated.length);
                continue;
            }
            assertThat(rewritten(frame)).isEqualTo(mutated);
            assertThat(catchThrowable(() -> FrameOpener.defaults().open(frame)))
                    .satisfiesAnyOf(
                            thrown -> assertThat(thrown).isNull(),
                            thrown -> assertThat(thrown).isInstanceOf(FrameException.class));
        }
    }

    private static Frame withSignerInfo(Frame frame) {
        AlgorithmId algorithm = AlgorithmId.of(DigestAlgorithm.SHA3_256.oid());
        List<Attribute> attributes = List.of(
                new Attribute(Oids.ZLIB, List.of(Hex.bytes("020101"), Hex.bytes("020102"))),
                new Attribute(Oids.ZSTD, List.of(Hex.bytes("3003010100"))));
        var signature =
                new SignerInfo(3, Hex.bytes("80020102"), algorithm, attributes, algorithm, new byte[8], attributes);
        return Rewriting.signed(frame, signature);
    }

    private static byte[] rewritten(Frame frame) {
        return Rewriting.signed(frame, frame.signature).encode();
    }

    /** Aims at the two ends, where the structure is. */
    private static byte[] mutate(byte[] original, Random random) {
        byte[] mutated =
                Arrays.copyOf(original, original.length + (random.nextInt(20) == 0 ? random.nextInt(3) - 1 : 0));
        for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
            int near = random.nextInt(Math.min(mutated.length, 300));
            int at = random.nextBoolean() ? near : mutated.length - 1 - near;
            mutated[at] = (byte) (random.nextBoolean() ? random.nextInt(256) : mutated[at] ^ (1 << random.nextInt(8)));
        }
        return mutated;
    }

    @Property(seed = "4", tries = 200)
    void whatIsSignedIsWhatIsSentWhateverTheFields(@ForAll long seed, @ForAll boolean encrypted) throws IOException {
        Pki pki = Pki.of(Profile.DEFAULT);
        FrameBuilder builder = Fields.random(new Random(seed)).builder().sign(pki.ada());
        byte[] wire = (encrypted ? builder.encryptTo(pki.bankRecipient()) : builder)
                .build()
                .encode();
        ASN1Encodable[] fields = ASN1Sequence.getInstance(wire).toArray();
        var signature = org.bouncycastle.asn1.cms.SignerInfo.getInstance(
                ((ASN1TaggedObject) fields[fields.length - 1]).getExplicitBaseObject());
        var digest = new AttributeTable(signature.getAuthenticatedAttributes()).get(CMSAttributes.messageDigest);

        assertThat(new DERSequence(fields).getEncoded()).isEqualTo(wire);
        assertThat(digest.getAttributeValues())
                .containsExactly(new DEROctetString(
                        sha3(new DERSequence(Arrays.copyOf(fields, fields.length - 1)).getEncoded())));
        assertThat(FrameOpener.builder()
                        .security(pki.as(pki.bank()))
                        .build()
                        .verify(Frame.decode(wire))
                        .signer())
                .contains(pki.ada().certificate());
    }
}
