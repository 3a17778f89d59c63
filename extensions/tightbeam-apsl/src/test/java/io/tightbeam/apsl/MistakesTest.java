package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MistakesTest extends Specs {
    /** The error must point at the place that {@code @} marks. */
    private static void assertRefused(String marked, String problem, Consumer<String> load) {
        assertThatThrownBy(() -> load.accept(marked.replace("@", "")))
                .isInstanceOfSatisfying(SpecificationException.class, e -> {
                    assertThat(e).hasMessageContaining(problem);
                    assertThat(e.column()).as(e.getMessage()).isEqualTo(marked.indexOf('@') + 1);
                });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            message @m with end                                          | Expected a capitalised name but found 'm'
            message M with a @Byte end                                   | Expected 'is' but found 'Byte'
            message M with a is Byte @message N with end                 | Expected 'end' but found 'message'
            message M with a is Byte(min=@) end                          | an expression
            message M with a is Text(value=@'x) end                      | a quote that is not closed
            message M with a is Byte(min=4 @/ 2) end                     | to divide, write //
            message M with a is @Integr end                              | Unknown type 'Integr'; expected Integer,
            message M with a is Byte(@maximum=1) end                     | Unknown parameter of Integer 'maximum'; expected max,
            message M with a is Byte(max=1, @max=2) end                  | 'max' is given twice
            message M with a is Byte(max=@'1') end                       | Expected an integer but found "1"
            message M with a is Byte(max=@b) b is Byte end               | Unknown parameter, earlier field or constant 'b'
            message M with a is Byte b is Byte(max=a.@c) end             | Unknown field of Byte 'c'
            message M with a is Byte(max=1 @// 0) end                    | Expected a divisor other than 0
            message M with a is Byte(max=9 @^ 9 ^ 9) end                 | Expected an exponent
            message M with a is Byte @a is Byte end                      | 'a' is declared twice
            message M with a is @U8 end                                  | Expected a type but found the codec U8
            message M with a is Text(count=1) as @U8 end                 | BigEndian cannot write Text; expected FixedCountText,
            message M with a is Byte as @BigEndian end                   | BigEndian lacks an argument; expected length=
            message M with a is @Integer(min=0, max=1) end               | Integer has no default codec
            message M with a is @Byte(min=3, max=2) end                  | No value fits
            message M with a is @Byte(value=300) end                     | Expected at most 255 but found 300
            message M with a is Text(count=1, charset=@'ebcdic') end     | Expected 'ascii', 'latin-1'
            message M with a is Text(count=1, pattern=@/(a/) end         | expected ')'
            message M with a is Text(count=1, pattern=@/.*a.{20}/) end   | too complex
            message M with a is Text(value=@"\\q") end                   | Unknown escape \\q
            message M with a is @Text as TerminatedText(terminator=' ') end | This Text is unbounded; expected count or max_count
            message M with a is @List(element=Byte) as CountPrefixList(count_codec=U8) end | This List is unbounded
            message M with a is @Binary as LengthPrefixBinary(length_codec=U8) end | This Binary is unbounded
            message M with a is @Integer(min=0) as TextInteger(text_codec=TerminatedText(terminator=' ')) end | This Integer is unbounded
            message M with a is @Text(max_count=3) end                   | FixedCountText cannot tell where this ends
            message M with a is @Optional(subject=Byte) end              | Nothing says whether this is present
            message @M with a is Binary(max_length=8) as RemainingBinary end | Nothing says where M ends
            record R with a is Binary(max_length=8) as RemainingBinary @b is Byte end | reads all that remains
            message @M with end                                          | M would have no bytes
            record A with b is B end record B with a is Optional(subject=@A) end | Declarations form a cycle: A -> B -> A
            type A is @A                                                 | Declarations form a cycle: A -> A
            codec C is DoubleCodec(field=@C)                             | Declarations form a cycle
            type A is Byte type @A is Byte                               | A is declared twice
            type @Text is Byte                                           | Text is built in
            enum E of Byte with a as 1 b as @1 end                       | 1 is in use already
            enum E of Byte with a as @'x' end                            | Expected an integer
            enum E of Byte with a as 1 end type T is E(value=@2)         | Expected 1 but found 2
            union U tagged Byte of 1 tags a is Byte end message M with u is @U end | Nothing says which option this is
            default Bool as @U8                                          | BigEndian cannot write Bool
            default Bool as @Bool                                        | Expected a codec but found the type Bool
            import @'missing.amsl'                                       | missing.amsl does not exist
            import @'m.amsl'                                             | Imports form a cycle
            """)
    void amslMistakesArePlacedAndExplained(String marked, String problem) {
        assertRefused(marked, problem, this::amsl);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            init state S where on X @where continue end           | Expected 'do' but found 'where'
            init state S where on X do send P @end                | Expected 'send', 'next', 'continue' or 'quit' but found 'end'
            init state S where on @W do quit end                  | Unknown message 'W'
            init state S where on X do next @T end                | Unknown state 'T'; expected S
            init state S where end state @T where end             | T cannot be reached from S
            init state S where end @init state T where end        | S is the init state already
            init state S where end state @S where end             | S is declared twice
            """)
    void aislMistakesArePlacedAndExplained(String marked, String problem) {
        assertRefused(marked, problem, this::actor);
    }

    @Test
    void whatWouldExhaustTheStackOrTheHeapIsRefused() {
        BiFunction<Integer, String, String> chain = (count, link) -> IntStream.range(0, count)
                .mapToObj(i -> link.formatted(i + 1, i))
                .collect(Collectors.joining("\n", "type T0 is Byte ", ""));
        Map.of(
                        "type T is Byte(min=" + "(".repeat(9000),
                        "nests too deeply",
                        "type T is Byte(min=1" + "+1".repeat(9000) + ")",
                        "too long",
                        chain.apply(3000, "record T%d with a is T%d end"),
                        "nest too deeply",
                        chain.apply(40, "record T%d with a is T%d b is T%<d end"),
                        "unfolds to",
                        "type T is Text(pattern=/((a{999}){999}){999}/)",
                        "too complex")
                .forEach((text, problem) -> assertThatThrownBy(() -> amsl(text))
                        .isInstanceOf(SpecificationException.class)
                        .hasMessageContaining(problem));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void howAFileWasSavedChangesNothing(String charset) throws IOException {
        for (String start : List.of("", "\uFEFF")) {
            for (String newline : List.of("\n", "\r\n", "\r")) {
                String text = start
                        + String.join(newline, "# a comment", "message M with", "\ta is Text(value='é')", "end", "");
                Path file = Files.write(directory.resolve("m.amsl"), text.getBytes(charset));
                assertThat(Specification.load(file).generator(0).next("M").bytes())
                        .isEqualTo(hex("c3a9"));

                Files.write(file, text.replace("Text", "Txt").getBytes(charset));
                assertThatThrownBy(() -> Specification.load(file))
                        .hasMessageStartingWith(file + ":3:7: Unknown type 'Txt'; expected Text,");
            }
        }
    }

    @Test
    void anErrorHoldsNoControlCharacter() {
        assertThatThrownBy(() -> amsl("import \"a\\x1b.amsl\""))
                .hasMessageContaining("Cannot import")
                .hasMessageNotContaining("\033");
    }

    @Test
    void aLegacyCodePageIsRefusedRatherThanGuessed() throws IOException {
        Path file = Files.write(directory.resolve("m.amsl"), "\n# café!".getBytes(ISO_8859_1));

        assertThatThrownBy(() -> Specification.load(file))
                .hasMessage(file + ":2:6: Expected UTF-8 but found other bytes; save the file as UTF-8");
    }

    @Test
    void importsBringTypesConstantsAndDefaultsAlongAnyPath() {
        write("lib/base.amsl", "enum Kind of Byte with one as 1 end message Hidden with a is Byte end" + BYTE);
        write("lib/more.amsl", "import 'base.amsl' record Wrapped with kind is Kind end");
        String uses =
                " import 'lib/more.amsl' import ServerPing from 'bundled:websocket.amsl' message M with w is Wrapped k is Kind(value=one) end";

        Specification specification = Specification.load(
                write("top.amsl", "module Top import Kind from 'lib/base.amsl' import 'lib/../lib/base.amsl'" + uses));

        assertThat(specification.messages()).containsExactly("M");
        assertThat(specification.generator(0).next("M").bytes()).isEqualTo(hex("0101"));
        assertThatThrownBy(() -> Specification.load(write("top.amsl", "import Byte from 'lib/base.amsl'" + uses)))
                .hasMessageContaining("Unknown type 'Kind'");
        write("lib/more.amsl", "\n  oops");
        assertThatThrownBy(() -> Specification.load(write("top.amsl", uses)))
                .hasMessageStartingWith(directory.resolve("lib/more.amsl") + ":2:3: Expected ");
    }
}
