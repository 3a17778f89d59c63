package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.apsl.internal.regex.Language;
import io.tightbeam.apsl.internal.regex.Regex;
import io.tightbeam.apsl.internal.tester.Plan;
import io.tightbeam.apsl.internal.tester.TraceFile;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

class ApslFuzzTest extends FuzzTarget {
    private static final String BYTE =
            "type B is Integer(min=0, max=255) codec O is BigEndian(length=8) default B as O\n";

    /** Between them they use every declaration, type, codec and operator. Small ones compile, and so fuzz, faster. */
    private static final List<String> MESSAGES = List.of(
            "message A with f is Bool strict r is Binary(value=b'000 0000') o is Optional(subject=B, is_empty=!f) end",
            "message C with n is Integer(min=-9, max=2^9) as LittleEndian(length=16, signed=true)"
                    + " t is Integer(min=0, max=999) as TextInteger(base=16, count=3)"
                    + " u is Integer(min=-5, max=99) as TextInteger(text_codec=TerminatedText(terminator=' ')) end",
            "message D with n is B l is List(element=B, count=(n * 3 + 1) // 2 % 5 if n >= 1 and n != 7 or n < 0 else -n) end",
            "message E with t is Text(max_count=9, pattern=/(?:[a-c]\\d?|\\x{e9}){1,3}.*/i, exclude_pattern=/\\s/)"
                    + " as TerminatedText(terminator=\"\\r\" + \"\\n\")"
                    + " u is Text(max_count=4, charset='utf-16le') as CountPrefixText(count_codec=O, encoding='utf-16le') end",
            "enum K of B with a as 1 z as 2 end union U(w) tagged K of a weight 3 tags x is Binary(length=w) z tags y is B end"
                    + " message F with k is K u is U(w=8, tag=k) l is List(element=U(w=16), max_count=3)"
                    + " as TerminatedUnionList(terminator=z, element_codec=TagPrefixUnion) v is B(max=u.y) end",
            "record R(p) with a is B(max=p) s is Text(max_count=5) as RemainingText end message G with r is R(p=9)"
                    + " as DoubleCodec(field=RecordCodec, additional=LengthPrefixBinary(length_codec=O, length_factor=8)) end",
            "message H with o is Optional(subject=Text(value='k')) as TrialOptional"
                    + " p is Optional(subject=B(min=1)) as OptionalCodec(null_string=x'00')"
                    + " l is List(element=B(min=1), max_count=4) as TerminatedList(terminator=x'00')"
                    + " m is List(element=Binary(length=8, hex_pattern=/a./), max_count=4) as CountPrefixList(count_codec=O) end",
            "extension codec Der(tags) of Binary extension codec DerInteger(tags) of Integer"
                    + " extension codec XorMask(key, length) of Binary message I with"
                    + " n is Integer(min=-1, max=0xffff) as DerInteger(tags=x'02') b is Binary(length=16) as XorMask(key=x'5a', length=16)"
                    + " l is List(element=B, max_count=3) as DoubleCodec(field=RemainingList, additional=Der(tags=x'a004')) end");

    private static final String ACTOR = """
            module M import A, C, D from 'all.amsl'
            actor S with ignore D
              init state Idle where on A do send C next Busy or do continue otherwise do quit end
              state Busy where on invalid do next Idle anytime do send A send C continue end
            end""";

    private static final Vocabulary WORDS = new Vocabulary(
            BYTE,
            String.join(" ", MESSAGES),
            "null false == <= > '' x'' b1 64 2147483647 4294967296 'ascii' 'latin-1' 'utf-16be' min_count min_length max_length"
                    + " BoolBits truth_string FixedCountText FixedLengthBinary FixedCountList UnionCodec RemainingBinary subject_codec tag_codec");
    private static final Vocabulary ACTOR_WORDS = new Vocabulary(ACTOR, "E F");

    @Override
    protected List<Parser> parsers() throws IOException {
        Specification all = Specification.load(
                Files.writeString(scratch().resolve("all.amsl"), BYTE + String.join("\n", MESSAGES)));
        List<byte[]> modules =
                MESSAGES.stream().map(text -> (BYTE + text).getBytes(UTF_8)).toList();
        List<byte[]> withBytes = IntStream.range(0, MESSAGES.size())
                .mapToObj(i -> joined(List.of(
                        modules.get(i),
                        new byte[1],
                        all.generator(1).next(all.messages().get(i)).bytes())))
                .toList();
        return List.of(
                Parser.of(
                        "AMSL, and bytes to decode with it",
                        withBytes,
                        this::compileAndDecode,
                        SpecificationException.class),
                Parser.of(
                        "AISL",
                        List.of(ACTOR.getBytes(UTF_8), ACTOR.getBytes(StandardCharsets.UTF_16)),
                        this::actors,
                        SpecificationException.class),
                Parser.ofText(
                        "pattern",
                        List.of("(?:a|[^b-d\\s]){2,}\\x{e9}?\\u0041*.\\W+"),
                        ApslFuzzTest::pattern,
                        IllegalArgumentException.class),
                wire("every codec", all),
                wire("WebSocket", Specification.bundled("websocket.amsl")),
                wire("IMAP", Specification.bundled("imap.amsl")),
                wire("tightbeam", Specification.bundled("tightbeam.amsl")),
                trace(Specification.load(Files.writeString(scratch().resolve("actor.aisl"), ACTOR))),
                Parser.of(
                        "AMSL by tokens",
                        MESSAGES.stream().map(WORDS::encode).toList(),
                        this::compileAndGenerate,
                        SpecificationException.class),
                Parser.of(
                        "AISL by tokens",
                        List.of(ACTOR_WORDS.encode(ACTOR)),
                        tokens -> actors(ACTOR_WORDS.decode(tokens).getBytes(UTF_8)),
                        SpecificationException.class));
    }

    private static byte[] joined(List<byte[]> parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        parts.forEach(out::writeBytes);
        return out.toByteArray();
    }

    /** A zero byte ends the module. */
    private void compileAndDecode(byte[] input) throws IOException {
        int end = (int)
                IntStream.range(0, input.length).takeWhile(i -> input[i] != 0).count();
        Specification specification =
                Specification.load(Files.write(scratch().resolve("m.amsl"), Arrays.copyOf(input, end)));
        if (!specification.messages().isEmpty()) {
            decode(specification, Arrays.copyOfRange(input, Math.min(input.length, end + 1), input.length));
        }
    }

    private void compileAndGenerate(byte[] tokens) throws IOException {
        Specification specification =
                Specification.load(Files.writeString(scratch().resolve("m.amsl"), BYTE + WORDS.decode(tokens)));
        for (String name : specification.messages().stream().limit(2).toList()) {
            messages(specification.decoder(name), tokens, 0);
            Message made =
                    specification.generator(1, Generation.defaults().size(2)).next(name);
            assertThat(messages(specification.decoder(name), made.bytes(), 0)).containsExactly(made);
        }
    }

    private void actors(byte[] text) throws IOException {
        Specification specification = Specification.load(Files.write(scratch().resolve("a.aisl"), text));
        for (String actor : specification.actors()) {
            Parser.must(() -> specification.process(actor));
            assertThat(Parser.must(() -> specification.toSvg(actor))).contains("</svg>");
        }
    }

    private static void pattern(String source) {
        Regex regex = new Regex(source, false);
        Language language = Language.of(List.of(regex), List.of());
        assertThat(language.contains("ab"))
                .isEqualTo(Language.of(List.of(regex, Regex.literal("ab")), List.of())
                                .step(0, 'a')
                        != Language.DEAD);
    }

    private static Parser wire(String name, Specification specification) {
        MessageGenerator generator =
                specification.generator(1, Generation.defaults().size(4));
        List<byte[]> seeds = specification.messages().stream()
                .map(message -> generator.next(message).bytes())
                .filter(bytes -> bytes.length < 1000)
                .toList();
        return Parser.of(
                name,
                seeds,
                bytes -> decode(specification, bytes).forEach(message -> standsAlone(specification, message)));
    }

    /** How the bytes are cut up must not change the messages. */
    private static List<Message> decode(Specification specification, byte[] bytes) {
        List<Message> whole = messages(specification.decoder(), bytes, bytes.length);
        assertThat(messages(specification.decoder(), bytes, bytes.length / 2)).isEqualTo(whole);
        whole.forEach(message -> assertThat(message.toString()).matches("[ -~]+"));
        return whole;
    }

    /** Holds only for a specification that is unambiguous and never looks past a message, so not for a fuzzed one. */
    private static void standsAlone(Specification specification, Message message) {
        byte[] again = Parser.must(() -> specification.encode(message.name(), message.fields()))
                .bytes();
        for (byte[] bytes : List.of(message.bytes(), again)) {
            assertThat(messages(specification.decoder(message.name()), bytes, 0))
                    .containsExactly(message);
        }
    }

    private static List<Message> messages(MessageDecoder decoder, byte[] bytes, int cut) {
        List<Message> found = new ArrayList<>();
        try {
            for (byte[] piece : List.of(Arrays.copyOf(bytes, cut), Arrays.copyOfRange(bytes, cut, bytes.length))) {
                decoder.feed(piece);
                Stream.generate(decoder::next)
                        .limit(4L - found.size())
                        .takeWhile(Optional::isPresent)
                        .forEach(next -> found.add(next.get()));
            }
            return found;
        } catch (MessageException refused) {
            return found;
        }
    }

    private Parser trace(Specification specification) {
        Plan plan = new Plan(
                specification.actor("S"), specification.definitions(), null, null, Duration.ZERO, Duration.ZERO, true);
        byte[] seed = "apsl-trace 1\nsend A 8007\n# got C\nsend invalid A.r ff\n".getBytes(UTF_8);
        return Parser.of(
                "trace file",
                List.of(seed),
                text -> assertThat(TraceFile.read(Files.write(scratch().resolve("trace"), text), plan))
                        .allMatch(input -> input.bytes().length > 0),
                SpecificationException.class);
    }
}
