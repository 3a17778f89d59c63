package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodecTest extends Specs {
    private static final String SHARED = """

            enum Kind of Byte with stop as 0  number as 1  word as 2 end
            union Item(size) tagged Kind of
              stop tags last is Byte(value=9)
              number tags n is Byte
              word tags w is Text(count=2 if size == null else size)
            end
            record Pair(scale) with a is Byte  b is Binary(length=a * scale) end
            extension codec Der(tags) of Binary
            extension codec DerInteger(tags) of Integer
            extension codec XorMask(key, length) of Binary
            codec Sized is LengthPrefixBinary(length_codec=U8, length_multiplier=8)
            """;

    private Specification message(String fields) {
        return amsl("message M with " + fields + " end" + SHARED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a is Bool  b is Binary(length=3)  c is Integer as BigEndian(length=12) | da bc | a=true, b=b'101', c=2748
            a is Bool as BoolBits(truth_string=x'f0')                              | 0f | a=false
            a is Integer as BigEndian(length=16, signed=true)                      | fffe | a=-2
            a is Integer as BigEndian(length=64)                                   | ffffffffffffffff | a=18446744073709551615
            a is Integer as LittleEndian(length=24, signed=true)                   | 0100ff | a=-65535
            a is Integer as TextInteger(base=16, count=4, encoding='ascii')        | 30306666 | a=255
            a is Integer(min=-20, max=5) as TextInteger(text_codec=TerminatedText(terminator=' ')) | 2d313720 | a=-17
            a is Text(count=3)                                                     | 61 c3a9 f09f9880 | a="a\\u00e9\\ud83d\\ude00"
            a is Text(count=2) as FixedCountText(encoding='utf-16le')              | 6100 3dd800de | a="a\\ud83d\\ude00"
            a is Text(max_count=9) as CountPrefixText(count_codec=U8, encoding='latin-1') | 02e961 | a="\\u00e9a"
            a is Text(max_count=9) as TerminatedText(terminator="\\r\\n")          | 0d610d0a | a="\\ra"
            a is Binary(length=4)  b is Text(value='A')  c is Binary(value=b0001)  | f411 | a=b'1111', b="A", c=b'0001'
            a is Binary(max_length=64, hex_pattern=/CA(fe)+/) as Sized             | 03cafefe | a=x'cafefe'
            a is Byte  b is Optional(subject=Byte, is_empty=a != 42)               | 2a07 | a=42, b=7
            a is Byte  b is Optional(subject=Byte, is_empty=a != 42)               | 29 | a=41, b=null
            a is Optional(subject=Text(count=4)) as OptionalCodec(null_string='NIL') | 4e494c | a=null
            a is Optional(subject=Byte(max=5)) as TrialOptional  b is Byte(min=6)  | 06 | a=null, b=6
            a is List(element=Byte, count=2)                                       | 0102 | a=[1, 2]
            a is List(element=Integer, max_count=9) as CountPrefixList(count_codec=U8, element_codec=BigEndian(length=4)) | 0212 | a=[1, 2]
            a is List(element=Byte(min=1), max_count=9) as TerminatedList(terminator=x'00') | 010200 | a=[1, 2]
            a is List(element=Item, max_count=2) as TerminatedUnionList(terminator=stop, element_codec=TagPrefixUnion) | 0107 026869 0009 | a=[{n=7}, {w="hi"}]
            a is List(element=Byte, max_count=9) as DoubleCodec(field=RemainingList, additional=Sized) | 020102 | a=[1, 2]
            k is Kind  a is Item(tag=k, size=1)                                    | 0268 | k=2, a={w="h"}
            a is Pair(scale=4)  b is Binary(length=a.a * 4)                        | 01ab | a={a=1, b=b'1010'}, b=b'1011'
            a is Pair(scale=8) as DoubleCodec(field=RecordCodec, additional=DoubleCodec(field=XorMask(key=x'ff', length=16), additional=Sized)) | 02fef0 | a={a=1, b=x'0f'}
            a is Byte as DerInteger(tags=x'a002')                                  | a00402020080 | a=128
            a is Byte(value=2 + 3 * 2^2^2 - -1 - -7 // 2 + -7 % 3)                 | 39 | a=57
            a is Byte  b is Byte(value=1 if !(a < 2) and a <= 3 or a // 0 == 1 else 2) | 0301 | a=3, b=1
            type is Text(value='a' + "\\x62")  message is Byte(value=0x10)         | 616210 | type="ab", message=16
            """)
    void decodesByteByByteAndEncodesTheSameAgain(String fields, String wire, String shown) {
        Specification specification = message(fields);
        byte[] bytes = hex(wire);
        MessageDecoder decoder = specification.decoder();

        for (byte next : bytes) {
            assertThat(decoder.next()).isEmpty();
            decoder.feed(next);
        }
        Message message = decoder.next().orElseThrow();

        decoder.finish();
        assertThat(message).hasToString("M {" + shown + "}");
        assertThat(specification.encode("M", message.fields()).bytes()).isEqualTo(bytes);
        MessageGenerator generator = specification.generator(1);
        for (int i = 0; i < 10; i++) {
            Message made = generator.next("M");
            assertThat(decoder.feed(made.bytes()).next()).contains(made);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a is Byte(max=4)                                                  | 05 | M.a: expected at most 4 but found 5
            a is Kind                                                         | 03 | M.a: expected a constant of Kind but found 3
            a is Text(value='GET ')                                           | 50 | M.a: expected "GET " but found "P"
            a is Binary(value=x'cafebabe')                                    | ca00 | M.a: expected x'cafebabe' but found x'ca00'
            a is Text(max_count=99, pattern=/a+b/) as TerminatedText(terminator=';') | 611b | that matches /a+b/ but found "a\\u001b"
            a is Text(max_count=9, exclude_pattern=/ab/) as TerminatedText(terminator=';') | 786162 | without /ab/
            a is Text(max_count=2) as TerminatedText(terminator=';')          | 616161 | expected at most 2 characters
            a is Text(count=1)                                                | c0af | expected a character in utf-8
            a is Text(count=1)                                                | eda080 | expected a character in utf-8
            a is Text(count=1)                                                | 80 | expected a character in utf-8
            a is Binary(max_length=16) as Sized                               | 03 | expected a size from 0 to 16 but found 24
            n is Integer as BigEndian(length=64)  a is Binary(length=8 * n)   | 7fffffffffffffff | expected a message of at most 16777216 bytes
            n is Integer as BigEndian(length=24)  a is List(element=Binary(length=0), count=n) | ffffff | at most 1000000 values
            a is Byte as DoubleCodec(field=U8, additional=Sized)              | 020102 | expected nothing more but found x'02'
            a is Byte as DoubleCodec(field=U8, additional=Sized)              | 00 | expected 8 more bits but found 0
            a is Byte  b is Byte(max=9 // a)                                  | 0000 | expected a divisor other than 0
            a is List(element=Byte(max=1), count=3)                           | 0002 | M.a.1: expected at most 1
            a is Byte as DerInteger(tags=x'02')                               | 02020001 | in its shortest form
            a is Byte as DerInteger(tags=x'02')                               | 028101 | in its shortest form
            a is Bool                                                         | 00 | expected one or more whole bytes
            """)
    void refusesAsSoonAsNoMessageIsPossible(String fields, String wire, String problem) {
        assertThatThrownBy(message(fields).decoder().feed(hex(wire))::next)
                .isInstanceOf(MessageException.class)
                .hasMessageContaining(problem);
    }

    @Test
    void encodingFillsInFixedFieldsAndRefusesWhatWouldNotDecode() {
        Specification specification = message(
                "magic is Text(value='!')  a is Byte  b is Text(max_count=5) as TerminatedText(terminator=';')");

        assertThat(specification.encode("M", Map.of("a", 7, "b", "x")).bytes()).isEqualTo(hex("21 07 783b"));
        Map.of(
                        Map.of("a", 256, "b", ""), "M.a: expected at most 255",
                        Map.of("a", "7", "b", ""), "M.a: expected an integer",
                        Map.of("a", 1, "b", "x;y"), "M.b: expected text without its terminator",
                        Map.of("a", 1), "M.b: expected a value",
                        Map.of("c", 1), "M: expected the field magic, a or b")
                .forEach((fields, problem) -> assertThatThrownBy(() -> specification.encode("M", fields))
                        .isInstanceOf(MessageException.class)
                        .hasMessageStartingWith(problem));
    }

    @Test
    void aValueThatWouldReadAsTheNullStringIsRefused() {
        Specification specification =
                message("a is Optional(subject=Text(count=3)) as OptionalCodec(null_string='NIL')");

        assertThatThrownBy(() -> specification.encode("M", Map.of("a", "NIL")))
                .hasMessageContaining("they read as other values");
    }

    @Test
    void aLongCaptureCanBeFedAtOnce() {
        MessageDecoder decoder =
                message("a is Binary(length=8 * 200)").decoder().feed(new byte[200 * 100_000]);

        assertThat(Stream.generate(decoder::next).takeWhile(Optional::isPresent).count())
                .isEqualTo(100_000);
        decoder.finish();
    }

    @Test
    void readsTheFramesThatRfc6455Shows() {
        MessageDecoder decoder = Specification.bundled("websocket")
                .decoder()
                .feed(hex("8185 37fa213d 7f9f4d5158  0103 48656c  8002 6c6f  827e01"));

        assertThat(decoder.next().orElseThrow().get("frame.payload.text")).isEqualTo("Hello");
        assertThat(decoder.next().orElseThrow().name()).isEqualTo("ServerTextStart");
        assertThat(decoder.next().orElseThrow().get("frame.payload.data")).isEqualTo(Bits.of("lo".getBytes(UTF_8)));
        assertThat(decoder.next()).isEmpty();
        assertThatThrownBy(decoder::finish).hasMessage("The input ends inside the message that starts at byte 20");
    }

    @Test
    void randomBytesAreDecodedOrRefusedButNeverCrashTheDecoder() {
        Random random = new Random(5);
        int refused = 0;
        for (String name : List.of("websocket", "imap", "tightbeam")) {
            Specification specification = Specification.bundled(name);
            MessageGenerator generator = specification.generator(5);
            for (String message : specification.messages()) {
                for (int i = 0; i < 5; i++) {
                    byte[] bytes = generator.next(message).bytes();
                    bytes[random.nextInt(Math.min(bytes.length, 40))] = (byte) random.nextInt();
                    Throwable thrown = catchThrowable(specification.decoder().feed(bytes)::next);
                    assertThat(thrown == null || thrown instanceof MessageException)
                            .as("%s: %s", message, thrown)
                            .isTrue();
                    refused += thrown == null ? 0 : 1;
                }
            }
        }
        assertThat(refused).isGreaterThan(100);
    }

    @Test
    void bitsSliceAndJoinAtAnyOffset() {
        Random random = new Random(1);
        for (int length = 0; length < 40; length++) {
            BigInteger number = new BigInteger(length, random);
            Bits bits = Bits.of(number, length);
            for (int cut = 0; cut <= length; cut++) {
                assertThat(bits.slice(0, cut).toUnsigned()).isEqualTo(number.shiftRight(length - cut));
                assertThat(Bits.join(
                                List.of(bits.slice(0, cut / 2), bits.slice(cut / 2, cut), bits.slice(cut, length))))
                        .isEqualTo(bits);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            count=1                   | c280 dfbf e0a080 ed9fbf ee8080 f0908080 f48fbfbf | c0 c1 e09f eda0 e141 f08f f490 f5 ff
            count=1, pattern=/[a-é]/  | c2a0 c3a9                                        | c4 e0 f0
            value='€'                 | e282ac                                           | c3 e1 e283
            """)
    void waitsForTheRestOfACharacterOnlyIfItCouldFit(String arguments, String fitting, String hopeless) {
        Specification specification = message("a is Text(" + arguments + ")");

        for (String character : fitting.split(" ")) {
            MessageDecoder decoder = specification.decoder();
            for (byte next : hex(character)) {
                assertThat(decoder.next()).as(character).isEmpty();
                decoder.feed(next);
            }
            assertThat(decoder.next()).as(character).isPresent();
        }
        for (String start : hopeless.split(" ")) {
            assertThatThrownBy(specification.decoder().feed(hex(start))::next, start)
                    .isInstanceOf(MessageException.class);
        }
    }
}
