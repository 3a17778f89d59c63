package io.tightbeam.cli.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.command.CliException;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import java.io.IOException;
import java.io.Writer;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;

/** Makes what sense can be made of a message whose shape is unknown. */
public final class Untyped {
    private static final int CONSTRUCTED = 0x20;
    private static final Map<Integer, Class<?>> TYPES = Map.of(
            Tags.BOOLEAN, Boolean.class,
            Tags.INTEGER, BigInteger.class,
            Tags.REAL, Double.class,
            Tags.UTF8_STRING, String.class,
            Tags.GENERALIZED_TIME, Instant.class,
            Tags.OID, Oid.class);

    private Untyped() {}

    /** Prints JSON as itself, DER as nested arrays, and anything else as {@code {"hex": …}}. */
    public static void print(byte[] message, Writer out) throws IOException {
        Optional<String> text = text(message).filter(Untyped::isJson);
        Json.print(out, json -> {
            if (text.isPresent()) {
                copyJson(text.get(), json);
            } else if (isDer(message)) {
                copyDer(new DerReader(message), json);
            } else {
                json.writeStartObject()
                        .writeStringProperty("hex", HexFormat.of().formatHex(message))
                        .writeEndObject();
            }
        });
    }

    /** Returns whether {@code bytes} is exactly one DER value. */
    public static boolean isDer(byte[] bytes) {
        try {
            DerReader in = new DerReader(bytes);
            in.skip();
            return !in.hasNext();
        } catch (DerException e) {
            return false;
        }
    }

    /** Returns the text, if {@code bytes} is UTF-8 with no control characters but white space. */
    public static Optional<String> text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        boolean plain = text.chars().allMatch(each -> each >= ' ' || each == '\n' || each == '\r' || each == '\t');
        return plain && Arrays.equals(text.getBytes(UTF_8), bytes) ? Optional.of(text) : Optional.empty();
    }

    public static boolean isConstructed(int tag) {
        return (tag & CONSTRUCTED) != 0;
    }

    /** Reads a primitive value, which is its content in hex unless its tag tells more. */
    public static Object primitive(DerReader in) {
        int tag = in.peekTag();
        byte[] content = in.readContent(tag);
        int readAs = tag == Tags.ENUMERATED ? Tags.INTEGER : tag;
        Class<?> type = TYPES.get(readAs);
        try {
            return type == null
                    ? HexFormat.of().formatHex(content)
                    : Codec.of(type)
                            .decode(new DerWriter()
                                    .writeContent(readAs, content)
                                    .toByteArray());
        } catch (DerException beyondJavaType) {
            return HexFormat.of().formatHex(content);
        }
    }

    private static boolean isJson(String text) {
        try {
            JsonText.parse("", text);
            return true;
        } catch (CliException e) {
            return false;
        }
    }

    private static void copyJson(String text, JsonGenerator json) {
        try (JsonParser parser = Json.FACTORY.createParser(ObjectReadContext.empty(), text)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isNumeric()) {
                    json.writeNumber(parser.getString());
                } else {
                    json.copyCurrentEvent(parser);
                }
            }
        }
    }

    private static void copyDer(DerReader in, JsonGenerator json) {
        int tag = in.peekTag();
        boolean named = !TYPES.containsKey(tag) && tag != Tags.SEQUENCE;
        if (named) {
            json.writeStartObject().writeName(Tags.name(tag));
        }
        if (isConstructed(tag)) {
            int outer = in.enter(tag);
            json.writeStartArray();
            while (in.hasNext()) {
                copyDer(in, json);
            }
            in.exit(outer);
            json.writeEndArray();
        } else {
            Leaves.print(primitive(in), json);
        }
        if (named) {
            json.writeEndObject();
        }
    }
}
