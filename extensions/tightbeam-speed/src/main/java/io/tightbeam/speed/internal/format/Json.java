package io.tightbeam.speed.internal.format;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedException;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** JSON as SPEED reads and writes it. Jackson's own errors quote their input, so none gets out of here. */
public final class Json {
    private static final JsonMapper MAPPER = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(JsonNodeFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .build();

    private Json() {}

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    static byte[] bytes(JsonNode json) {
        return MAPPER.writeValueAsBytes(json);
    }

    static ObjectNode parse(byte[] content, int length) throws Unfit {
        JsonNode json;
        try {
            json = MAPPER.readTree(content, 0, length);
        } catch (JacksonException | NumberFormatException e) {
            json = null;
        }
        if (json instanceof ObjectNode object) {
            return object;
        }
        throw new Unfit(SetAsideReason.MALFORMED, "it is not a JSON object");
    }

    /** Returns a member that is text, or else empty text. */
    public static String text(JsonNode json, String name) {
        JsonNode member = json.path(name);
        return member.isString() ? member.stringValue() : "";
    }

    /** Returns a member that is a whole number and not negative, or else {@code otherwise}. */
    public static long number(JsonNode json, String name, long otherwise) {
        JsonNode member = json.path(name);
        return member.isIntegralNumber() && member.canConvertToLong() && member.longValue() >= 0
                ? member.longValue()
                : otherwise;
    }

    /** Maps an application's value, or throws {@link IllegalArgumentException}. */
    public static JsonNode tree(@Nullable Object value) {
        try {
            return value == null ? MAPPER.nullNode() : MAPPER.valueToTree(value);
        } catch (JacksonException e) {
            throw new IllegalArgumentException(requireNonNull(value).getClass().getName() + " does not map to JSON"
                    + place(e) + " (" + e.getClass().getSimpleName() + ")");
        }
    }

    /** Maps JSON to an application's type, or throws a {@link SpeedException} with {@code code}. */
    public static <T> @Nullable T value(JsonNode json, Class<T> type, SpeedException.Code code, String what) {
        try {
            return MAPPER.treeToValue(json.isMissingNode() ? MAPPER.nullNode() : json, type);
        } catch (JacksonException e) {
            throw new SpeedException(code, "Cannot read " + what + " as " + type.getSimpleName() + place(e));
        }
    }

    /** The keys of a map are data, so only the members that a class declares are named. */
    private static String place(JacksonException failure) {
        String path = failure.getPath().stream()
                .map(step ->
                        step.from() instanceof Map || step.getPropertyName() == null ? "*" : step.getPropertyName())
                .collect(Collectors.joining("."));
        return path.isEmpty() ? "" : ", at " + PeerText.clean(path);
    }
}
