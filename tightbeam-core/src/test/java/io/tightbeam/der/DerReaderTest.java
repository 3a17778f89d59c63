package io.tightbeam.der;

import static io.tightbeam.der.CodecExamplesTest.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DerReaderTest {
    @ParameterizedTest
    @CsvSource({
        "'', found the end",
        "30, ends before the length",
        "30800000, indefinite",
        "04810100, more octets than DER requires",
        "04820080, more octets than DER requires",
        "04850100000000, too long",
        "0484ffffffff, declares 4294967295 bytes",
        "3002 0401 00, declares 1 bytes but 0 remain",
        "0100, BOOLEAN",
        "010101, BOOLEAN",
        "0200, empty or padded",
        "0202007f, empty or padded",
        "0a02ff80, empty or padded",
        "0300, BIT STRING",
        "03020801, BIT STRING",
        "03020101, BIT STRING",
        "050100, must be empty",
        "0600, empty",
        "060181, unfinished",
        "06032a8001, padded",
        "0c02c080, not well-formed",
        "0c03eda080, not well-formed",
        "0c04efbfbdff, not well-formed",
        "0000, does not allow",
        "2400, does not allow",
        "1000, does not allow",
        "9f2000, more than one octet",
        "3106020102020101, not in DER order"
    })
    void refusesWhatOnlyBerAllowsAndWhatIsBroken(String hex, String reason) {
        assertThatExceptionOfType(DerException.class)
                .isThrownBy(new DerReader(bytes(hex))::skip)
                .withMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 125, 126, 127, 128, 255, 256, 65_531, 65_535, 65_536, 1 << 24})
    void lengthsAgreeWithBouncyCastleAtEveryWidth(int length) {
        byte[] content = new byte[length];
        Arrays.fill(content, (byte) 7);
        byte[] expected = DerPropertiesTest.der(new DERSequence(new DEROctetString(content)));
        assertThat(Arrays.mismatch(DerPropertiesTest.copy(expected), expected)).isEqualTo(-1);
        assertThat(DerWriter.sizeOf(DerWriter.sizeOf(length))).isEqualTo(expected.length);
    }

    @Test
    void skipsSixtyFourLevelsButNotSixtyFive() {
        byte[] der = {};
        for (int depth = 0; depth < DerReader.MAX_DEPTH; depth++) {
            der = new DerWriter().writeContent(Tags.SEQUENCE, der).toByteArray();
        }
        assertThat(new DerReader(der).readEncoded()).isEqualTo(der);
        DerReader deeper =
                new DerReader(new DerWriter().writeContent(Tags.SEQUENCE, der).toByteArray());
        assertThatExceptionOfType(DerException.class).isThrownBy(deeper::skip).withMessageContaining("deeper than 64");
    }

    @Test
    void aWindowHidesTheRestOfTheArrayAndCountsOffsetsFromItsStart() {
        DerReader in = new DerReader(bytes("ffff 020105 020201 01"), 2, 6);
        assertThat(in.readLong()).isEqualTo(5);
        assertThat(in.byteAt(4)).isEqualTo(5);
        assertThatExceptionOfType(IndexOutOfBoundsException.class).isThrownBy(() -> in.byteAt(1));
        assertThatExceptionOfType(IndexOutOfBoundsException.class).isThrownBy(() -> in.byteAt(5));
        assertThatExceptionOfType(DerException.class)
                .isThrownBy(in::readLong)
                .withMessageEndingWith("1 remain (at offset 4)");
    }

    @Test
    void everyObjectIdentifierThatIsReadCanBeParsedFromItsText() {
        for (String content : List.of("01".repeat(64), "ff".repeat(63) + "7f")) {
            Oid oid = new DerReader(bytes("0640" + content)).readOid();
            assertThat(Oid.of(oid.toString())).isEqualTo(oid);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "1", "3.1", "1.40", "1.02", "1.2.", "1.-2", "1.2.x"})
    void refusesTextThatIsNoObjectIdentifier(String dotted) {
        assertThatIllegalArgumentException().isThrownBy(() -> Oid.of(dotted));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\ud800", "a\udc00", "\ud800a", "\udc00\ud800", "\ud800\ud800\udc00"})
    void textWithHalfASurrogatePairIsNotWritten(String text) {
        DerWriter out = new DerWriter();
        assertThatIllegalArgumentException().isThrownBy(() -> out.writeString(text));
        assertThat(out.size()).isZero();
    }
}
