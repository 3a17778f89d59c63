package io.tightbeam.der;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.DERUTF8String;

/** The reader and writer, with BouncyCastle as the oracle. */
class DerPropertiesTest {
    static Arbitrary<String> texts() {
        Arbitrary<Integer> codePoints = Arbitraries.oneOf(
                Arbitraries.integers().between(0, 0xff),
                Arbitraries.integers().between(0, 0x10ffff).filter(point -> point < 0xd800 || point > 0xdfff),
                Arbitraries.just(0xfffd));
        return Arbitraries.oneOf(
                Arbitraries.strings().ascii().ofMaxLength(140),
                codePoints.map(Character::toString).list().ofMaxSize(8).map(parts -> String.join("", parts)));
    }

    static Arbitrary<BigInteger> bigIntegers() {
        return Arbitraries.bytes()
                .array(byte[].class)
                .ofMinSize(1)
                .ofMaxSize(20)
                .map(BigInteger::new);
    }

    static byte[] der(ASN1Encodable value) {
        try {
            return value.toASN1Primitive().getEncoded("DER");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Provide
    Arbitrary<String> oids() {
        Arbitrary<String> roots = Arbitraries.of("0.0", "0.39", "1.0", "1.39", "2.0", "2.47", "2.48", "2.999");
        return Combinators.combine(
                        roots, bigIntegers().map(arc -> "." + arc.abs()).list().ofMaxSize(2))
                .as((root, arcs) -> root + String.join("", arcs));
    }

    @Provide
    Arbitrary<ASN1Encodable> trees() {
        return trees(3);
    }

    private Arbitrary<ASN1Encodable> trees(int depth) {
        Arbitrary<ASN1Encodable> leaves = Arbitraries.oneOf(
                Arbitraries.<ASN1Encodable>of(ASN1Boolean.TRUE, ASN1Boolean.FALSE, DERNull.INSTANCE),
                bigIntegers().map(ASN1Integer::new),
                Arbitraries.integers().greaterOrEqual(0).map(ASN1Enumerated::new),
                texts().map(DERUTF8String::new),
                oids().map(ASN1ObjectIdentifier::new),
                Arbitraries.bytes().array(byte[].class).ofMaxSize(300).map(DEROctetString::new));
        if (depth == 0) {
            return leaves;
        }
        Arbitrary<ASN1Encodable> children = trees(depth - 1).withoutEdgeCases();
        return Arbitraries.oneOf(
                leaves,
                children.array(ASN1Encodable[].class).ofMaxSize(4).map(DERSequence::new),
                // Members share a type, since a SET of mixed types is ordered by another rule than a SET OF.
                bigIntegers()
                        .<ASN1Encodable>map(ASN1Integer::new)
                        .array(ASN1Encodable[].class)
                        .ofMaxSize(4)
                        .map(DERSet::new),
                children.map(child -> new DERTaggedObject(true, depth * 10, child)));
    }

    @Provide
    Arbitrary<List<Mutation>> mutations() {
        return Mutation.lists();
    }

    /** Decodes to Java values and encodes them afresh. */
    static void copy(DerReader in, DerWriter out) {
        int tag = in.peekTag();
        switch (tag) {
            case Tags.BOOLEAN -> out.writeBoolean(in.readBoolean());
            case Tags.INTEGER -> out.writeBigInteger(in.readBigInteger());
            case Tags.ENUMERATED -> out.writeEnumerated(in.readEnumerated());
            case Tags.UTF8_STRING -> out.writeString(in.readString());
            case Tags.OCTET_STRING -> out.writeOctets(in.readOctets());
            case Tags.OID -> out.writeOid(Oid.of(in.readOid().toString()));
            case Tags.NULL -> {
                in.readNull();
                out.writeNull();
            }
            default -> copyConstructed(tag, in, out);
        }
    }

    private static void copyConstructed(int tag, DerReader in, DerWriter out) {
        if (tag != Tags.SEQUENCE && tag != Tags.SET && (tag < Tags.explicit(0) || tag > Tags.explicit(30))) {
            throw in.error("Not a type of this test");
        }
        int outer = tag == Tags.SET ? in.enterSet(tag) : in.enter(tag);
        int token = out.begin(tag);
        for (int left = in.countRemaining(); left > 0; left--) {
            copy(in, out);
        }
        in.exit(outer);
        if (tag == Tags.SET) {
            out.endSet(token);
        } else {
            out.end(token);
        }
    }

    static byte[] copy(byte[] der) {
        DerReader in = new DerReader(der);
        DerWriter out = new DerWriter(0);
        copy(in, out);
        in.expectEnd();
        return out.toByteArray();
    }

    @Property(seed = "1")
    void readsAndRewritesWhatBouncyCastleWrites(@ForAll("trees") ASN1Encodable tree) {
        assertThat(copy(der(tree))).isEqualTo(der(tree));
        assertThat(new DerReader(der(tree)).readEncoded()).isEqualTo(der(tree));
    }

    @Property(seed = "2")
    void mutatedInputIsRefusedOrRewrittenToTheSameBytes(
            @ForAll("trees") ASN1Encodable tree, @ForAll("mutations") List<Mutation> mutations) {
        for (Mutation mutation : mutations) {
            byte[] input = mutation.apply(der(tree));
            try {
                assertThat(copy(input)).isEqualTo(input);
                Statistics.collect("accepted");
            } catch (DerException e) {
                assertThat(e.offset()).isBetween(0, input.length);
                Statistics.collect("refused");
            }
        }
        Statistics.coverage(seen -> Stream.of("accepted", "refused")
                .forEach(outcome -> seen.check(outcome).percentage(share -> share > 10)));
    }

    @Property(seed = "3")
    void numbersAgreeWithBouncyCastle(@ForAll long seed, @ForAll byte shift) {
        long value = seed << (shift & 63);
        byte[] signed = der(new ASN1Integer(value));
        byte[] unsigned = der(new ASN1Integer(new BigInteger(Long.toUnsignedString(value))));
        assertThat(new DerWriter().writeLong(value).toByteArray()).isEqualTo(signed);
        assertThat(new DerWriter().writeUnsignedLong(value).toByteArray()).isEqualTo(unsigned);
        assertThat(new DerReader(signed).readLong()).isEqualTo(value);
        assertThat(new DerReader(unsigned).readUnsignedLong()).isEqualTo(value);
        assertThat(DerWriter.sizeOfUnsigned(value)).isEqualTo(unsigned.length);
    }

    @Property(seed = "4")
    void objectIdentifiersAgreeWithBouncyCastle(@ForAll("oids") String dotted) {
        byte[] der = der(new ASN1ObjectIdentifier(dotted));
        assertThat(new DerWriter().writeOid(Oid.of(dotted)).toByteArray()).isEqualTo(der);
        assertThat(new DerReader(der).readOid())
                .hasToString(dotted)
                .isEqualTo(Oid.of(dotted))
                .hasSameHashCodeAs(Oid.of(dotted));
    }

    @Property(seed = "5", tries = 100)
    void setsAreOrderedAsBouncyCastleOrdersThem(@ForAll Set<Long> members) {
        ASN1Primitive[] integers = members.stream().map(ASN1Integer::new).toArray(ASN1Primitive[]::new);
        byte[] expected = der(new DERSet(integers));
        List<byte[]> encoded =
                Arrays.stream(integers).map(DerPropertiesTest::der).toList();
        assertThat(new DerWriter().writeSet(Tags.SET, encoded).toByteArray()).isEqualTo(expected);

        DerWriter out = new DerWriter();
        int set = out.begin(Tags.SET);
        members.forEach(out::writeLong);
        assertThat(out.endSet(set).toByteArray()).isEqualTo(expected);
    }
}
