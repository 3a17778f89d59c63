package io.tightbeam.cli.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cli.internal.json.JsonCodecTest.Parts;
import io.tightbeam.command.CliException;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shapes;
import io.tightbeam.testing.fuzz.Parser;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** JSON that a user types, and the schemas and replies that a server sends. */
public final class FuzzedJson {
    private static final Codec<Parts> PARTS = Codec.of(Parts.class);
    private static final byte[] SCHEMA = Codec.of(Schema.class).encode(Shapes.of(Parts.class));
    private static final JsonCodec CODEC = JsonCodec.of(SCHEMA);
    private static final List<String> TYPED = List.of(
            "{\"picks\":[{\"One\":{\"n\":1}},{\"Two\":\"SEVEN\"}],\"days\":[\"MONDAY\",\"FRIDAY\"],\"byId\":{\"7\":{}}}",
            "{\"numbers\":{\"a\":-1,\"b\":\"2\",\"c\":1e2,\"d\":99,\"e\":1.20,\"f\":0.1,\"g\":0.5,\"h\":-0.0,\"i\":\"NaN\"}}",
            "{\"texts\":" + JsonCodecTest.TEXTS + "}",
            "{\"held\":\"020107\"}");
    private static final List<byte[]> MESSAGES =
            TYPED.stream().map(FuzzedJson::encode).toList();

    private FuzzedJson() {}

    public static List<Parser> parsers() {
        List<byte[]> untyped = Stream.concat(MESSAGES.stream(), TYPED.stream().map(text -> text.getBytes(UTF_8)))
                .toList();
        return List.of(
                Parser.ofText(
                        "JSON to message",
                        TYPED,
                        text -> {
                            byte[] der = encode(text);
                            Parser.writesBack(der, () -> encode(print(CODEC, der)));
                            if (!text.contains("held")) {
                                Parser.writesBack(der, () -> PARTS.encode(PARTS.decode(der)));
                            }
                        },
                        CliException.class),
                Parser.of("message to JSON", MESSAGES, der -> isJson(print(CODEC, der)), DerException.class),
                Parser.of("schema", List.of(SCHEMA), FuzzedJson::follow, CliException.class, DerException.class),
                Parser.of("message of no known type", untyped, message -> {
                    StringWriter out = new StringWriter();
                    Untyped.print(message, out);
                    isJson(out.toString());
                }));
    }

    private static byte[] encode(String text) {
        return CODEC.encode(JsonText.parse("--json", text));
    }

    private static String print(JsonCodec codec, byte[] der) throws IOException {
        StringWriter out = new StringWriter();
        codec.print(der, out);
        return out.toString();
    }

    private static void isJson(String text) {
        Parser.must(() -> JsonText.parse("output", text));
    }

    private static void follow(byte[] schema) throws IOException {
        JsonCodec codec = JsonCodec.of(schema);
        codec.outline(line -> assertThat(line).isNotNull());
        int pick = Math.floorMod(Arrays.hashCode(schema), 2 * TYPED.size());
        if (pick < TYPED.size()) {
            isJson(print(codec, MESSAGES.get(pick)));
        } else {
            assertThat(codec.encode(JsonText.parse("--json", TYPED.get(pick - TYPED.size()))))
                    .isNotEmpty();
        }
    }
}
