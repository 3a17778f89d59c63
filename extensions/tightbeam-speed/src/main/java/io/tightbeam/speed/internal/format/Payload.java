package io.tightbeam.speed.internal.format;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What the envelopes of the calls lane carry: a JSON object and then, if there is any data, a zero byte and that. */
public record Payload(ObjectNode json, byte[] data) {
    public static final String REQUEST_ID = "requestId";
    public static final String INSTANCE = "instance";
    public static final String TIMEOUT = "timeoutMillis";
    public static final String CANCELS = "cancels";

    private static final byte[] NO_DATA = new byte[0];
    private static final int MAX_ID = 128;
    private static final Set<SpeedException.Code> SENT_CODES =
            EnumSet.range(SpeedException.Code.SERVICE_NOT_FOUND, SpeedException.Code.INTERNAL_ERROR);

    public static Payload empty() {
        return new Payload(Json.object(), NO_DATA);
    }

    public static Payload request(String service, JsonNode arguments) {
        Payload request = empty().with("service", service);
        request.json.set("arguments", arguments);
        return request;
    }

    public static Payload success(JsonNode result) {
        Payload response = empty().with("status", "SUCCESS");
        response.json.set("result", result);
        return response;
    }

    /** A code that arose in the service's own calls would tell its caller that nothing ran, so it is not passed on. */
    public static Payload error(SpeedException.Code code, String message) {
        return empty().with("status", "ERROR")
                .with("errorCode", (SENT_CODES.contains(code) ? code : SpeedException.Code.EXECUTION_FAILED).name())
                .with("message", PeerText.clean(message));
    }

    public static Payload decode(byte[] payload) throws Unfit {
        int end = 0;
        while (end < payload.length && payload[end] != 0) {
            end++;
        }
        return new Payload(
                Json.parse(payload, end),
                end < payload.length ? Arrays.copyOfRange(payload, end + 1, payload.length) : NO_DATA);
    }

    public byte[] encode() {
        byte[] text = Json.bytes(json);
        if (data.length == 0) {
            return text;
        }
        byte[] whole = Arrays.copyOf(text, text.length + 1 + data.length);
        System.arraycopy(data, 0, whole, text.length + 1, data.length);
        return whole;
    }

    /** Sets a member of this very payload. */
    public Payload with(String name, String value) {
        json.put(name, value);
        return this;
    }

    public Payload withData(byte[] other) {
        return new Payload(json, other);
    }

    public String text(String name) {
        return Json.text(json, name);
    }

    public String requestId() throws Unfit {
        String id = text(REQUEST_ID);
        if (id.isEmpty() || id.length() > MAX_ID) {
            throw new Unfit(SetAsideReason.MALFORMED, "it has no request id of 1 to " + MAX_ID + " characters");
        }
        return id;
    }

    public boolean isSuccess() {
        return text("status").equals("SUCCESS");
    }

    public SpeedException toException() {
        String name = text("errorCode");
        return new SpeedException(
                SENT_CODES.stream()
                        .filter(code -> code.name().equals(name))
                        .findFirst()
                        .orElse(SpeedException.Code.INTERNAL_ERROR),
                PeerText.clean(text("message")));
    }

    public <R> @Nullable R result(Class<R> type) {
        return type == Void.class
                ? null
                : Json.value(json.path("result"), type, SpeedException.Code.INTERNAL_ERROR, "the result");
    }

    @Override
    public String toString() {
        return "Payload";
    }
}
