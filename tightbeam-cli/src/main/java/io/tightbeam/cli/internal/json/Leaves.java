package io.tightbeam.cli.internal.json;

import io.tightbeam.cli.internal.json.JsonText.Node;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Shape;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonToken;

/** The JSON forms of values that hold no others. The built-in codecs do the encoding, with their limits. */
final class Leaves {
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][+-]?\\d{1,9})?");
    private static final Pattern ZERO = Pattern.compile("-?[0.]+([eE].*)?");
    private static final Pattern UUID_FORM = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");
    private static final int MAX_LISTED = 30;
    private static final int MAX_OCTET = 0xff;

    private Leaves() {}

    /** Returns whether a custom codec writes plain text, which is then a JSON string rather than DER in hex. */
    static boolean isText(Shape.Opaque opaque) {
        return opaque.tags().equals(Set.of(Tags.UTF8_STRING));
    }

    static String listed(List<String> names) {
        return names.size() <= MAX_LISTED ? names.toString() : names.subList(0, MAX_LISTED) + " and more";
    }

    static void write(Shape shape, Node json, DerWriter out) {
        if (shape instanceof Shape.Int integer) {
            BigInteger value = whole(json);
            if (!fits(value, integer)) {
                throw json.error("the number must lie from " + integer.min() + " to " + integer.max());
            }
            out.writeBigInteger(value);
        } else if (shape instanceof Shape.Enumeration enumeration) {
            out.writeEnumerated(enumeration.constants().stream()
                    .filter(constant -> json.kind() == JsonToken.VALUE_STRING
                            && constant.name().equals(json.text()))
                    .findFirst()
                    .orElseThrow(() -> json.error("expected one of "
                            + listed(enumeration.constants().stream()
                                    .map(Shape.Constant::name)
                                    .toList())))
                    .number());
        } else if (shape instanceof Shape.Opaque opaque) {
            writeOpaque(opaque, json, out);
        } else {
            writeScalar((Shape.Scalar) shape, json, out);
        }
    }

    private static void writeScalar(Shape.Scalar scalar, Node json, DerWriter out) {
        switch (scalar) {
            case BOOLEAN -> {
                if (!json.kind().isBoolean()) {
                    throw json.expected("true or false");
                }
                out.writeBoolean(json.kind() == JsonToken.VALUE_TRUE);
            }
            case FLOAT -> Codec.of(Float.class).write(real(json, Float::valueOf), out);
            case DOUBLE -> Codec.of(Double.class).write(real(json, Double::valueOf), out);
            case CHAR ->
                out.writeLong(parse(
                        json, "one character", text -> text.length() == 1 ? Character.valueOf(text.charAt(0)) : null));
            case STRING -> out.writeString(parse(json, "a string", text -> text));
            case OCTETS -> out.writeOctets(hex(json));
            case INTEGER_SEQUENCE -> {
                int sequence = out.begin(Tags.SEQUENCE);
                for (byte each : hex(json)) {
                    out.writeLong(each & MAX_OCTET);
                }
                out.end(sequence);
            }
            case BIG_INTEGER -> Codec.of(BigInteger.class).write(whole(json), out);
            case DECIMAL -> Codec.of(BigDecimal.class).write(new BigDecimal(number(json)), out);
            case INSTANT ->
                Codec.of(Instant.class)
                        .write(parse(json, "a time such as \"2030-01-31T12:00:00Z\"", Instant::parse), out);
            case DATE ->
                Codec.of(LocalDate.class).write(parse(json, "a date such as \"2030-01-31\"", LocalDate::parse), out);
            case DURATION ->
                Codec.of(Duration.class).write(parse(json, "a duration such as \"PT1.5S\"", Duration::parse), out);
            case UUID ->
                Codec.of(UUID.class)
                        .write(
                                parse(
                                        json,
                                        "a UUID",
                                        text -> UUID_FORM.matcher(text).matches() ? UUID.fromString(text) : null),
                                out);
            case OID -> out.writeOid(parse(json, "an OID such as \"1.2.3\"", Oid::of));
        }
    }

    private static void writeOpaque(Shape.Opaque opaque, Node json, DerWriter out) {
        if (isText(opaque)) {
            writeScalar(Shape.Scalar.STRING, json, out);
            return;
        }
        byte[] der = hex(json);
        if (!Untyped.isDer(der) || !opaque.tags().contains(der[0] & MAX_OCTET)) {
            throw json.error("the type has a custom codec, so give the hex of one DER value that starts with "
                    + listed(opaque.tags().stream().sorted().map(Tags::name).toList()));
        }
        out.writeEncoded(der);
    }

    /** Returns a Boolean, a Number, or something whose string form is the JSON string. */
    static Object read(Shape shape, DerReader in) {
        int start = in.position();
        if (shape instanceof Shape.Int integer) {
            BigInteger value = Codec.of(BigInteger.class).read(in);
            if (!fits(value, integer)) {
                throw in.errorAt(start, "The number does not fit " + integer.bits() + " bits");
            }
            return value;
        }
        if (shape instanceof Shape.Enumeration enumeration) {
            int number = in.readEnumerated();
            return enumeration.constants().stream()
                    .filter(constant -> constant.number() == number)
                    .findFirst()
                    .orElseThrow(() -> in.errorAt(start, "No constant has this number"))
                    .name();
        }
        if (shape instanceof Shape.Opaque opaque && opaque.tags().contains(in.peekTag())) {
            return isText(opaque) ? in.readString() : HexFormat.of().formatHex(in.readEncoded());
        }
        if (shape instanceof Shape.Scalar scalar) {
            return readScalar(scalar, in);
        }
        throw in.error("Found " + Tags.name(in.peekTag()) + " where the schema allows none");
    }

    private static Object readScalar(Shape.Scalar scalar, DerReader in) {
        return switch (scalar) {
            case BOOLEAN -> in.readBoolean();
            case FLOAT -> Codec.of(Float.class).read(in);
            case DOUBLE -> Codec.of(Double.class).read(in);
            case CHAR -> Codec.of(Character.class).read(in);
            case STRING -> in.readString();
            case OCTETS -> HexFormat.of().formatHex(in.readOctets());
            case INTEGER_SEQUENCE -> readIntegers(in);
            case BIG_INTEGER -> Codec.of(BigInteger.class).read(in);
            case DECIMAL -> Codec.of(BigDecimal.class).read(in);
            case INSTANT -> Codec.of(Instant.class).read(in);
            case DATE -> Codec.of(LocalDate.class).read(in);
            case DURATION -> Codec.of(Duration.class).read(in);
            case UUID -> Codec.of(UUID.class).read(in);
            case OID -> in.readOid();
        };
    }

    private static String readIntegers(DerReader in) {
        StringBuilder hex = new StringBuilder();
        int outer = in.enter(Tags.SEQUENCE);
        while (in.hasNext()) {
            HexFormat.of().toHexDigits(hex, (byte) in.readLong(0, MAX_OCTET));
        }
        in.exit(outer);
        return hex.toString();
    }

    static void print(Object value, JsonGenerator json) {
        String text = Digits.of(value);
        if (value instanceof Boolean truth) {
            json.writeBoolean(truth);
        } else if (value instanceof Number && !NOT_FINITE.contains(text)) {
            json.writeNumber(text);
        } else {
            json.writeString(text);
        }
    }

    private static boolean fits(BigInteger value, Shape.Int integer) {
        return value.compareTo(integer.min()) >= 0 && value.compareTo(integer.max()) <= 0;
    }

    /** A number may be quoted, as tools whose numbers are doubles must do to keep its digits. */
    private static String number(Node json) {
        if (json.text().length() > Json.MAX_DIGITS
                || !NUMBER.matcher(json.text()).matches()) {
            throw json.kind().isNumeric() ? json.error("the number is out of range") : json.expected("a number");
        }
        return json.text();
    }

    private static BigInteger whole(Node json) {
        BigDecimal value = new BigDecimal(number(json)).stripTrailingZeros();
        if (value.scale() > 0) {
            throw json.error("expected a whole number but found a fraction");
        }
        if (value.scale() < -Json.MAX_DIGITS) {
            throw json.error("the number is out of range");
        }
        return value.toBigInteger();
    }

    private static <T extends Number> T real(Node json, Function<String, T> parser) {
        if (NOT_FINITE.contains(json.text())) {
            return parser.apply(json.text());
        }
        T value = parser.apply(number(json));
        if (Double.isInfinite(value.doubleValue())
                || (value.doubleValue() == 0 && !ZERO.matcher(json.text()).matches())) {
            throw json.error("the number is out of range for a "
                    + value.getClass().getSimpleName().toLowerCase(Locale.ROOT));
        }
        return value;
    }

    private static byte[] hex(Node json) {
        return parse(json, "bytes as pairs of hex digits", HexFormat.of()::parseHex);
    }

    private static <T> T parse(Node json, String what, Function<String, @Nullable T> parser) {
        if (json.kind() != JsonToken.VALUE_STRING) {
            throw json.expected(what);
        }
        T value;
        try {
            value = parser.apply(json.text());
        } catch (IllegalArgumentException | DateTimeException e) {
            value = null;
        }
        if (value == null) {
            throw json.error("the string is not " + what);
        }
        return value;
    }
}
