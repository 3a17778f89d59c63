package io.tightbeam.speed.internal.transport;

import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.speed.internal.format.Json;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.node.Endpoint;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.ServletNames;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A tightbeam call as SPEED arguments and results. The frame is the payload's data, in whichever dialect. */
final class CallFormat {
    static final String SERVICE = Endpoint.RESERVED + "call";

    private static final int MAX_CONTEXT_ENTRIES = 32;
    private static final int MAX_CONTEXT_CHARS = 4096;

    private CallFormat() {}

    static Payload request(OutboundCall call) {
        ObjectNode arguments = Json.object().put("servlet", call.servlet());
        bounded(call.context()).forEach(arguments.putObject("context")::put);
        return Payload.request(SERVICE, arguments).withData(call.frame().encode());
    }

    static String servlet(Payload request) {
        String name = Json.text(request.json().path("arguments"), "servlet");
        return name.isEmpty() ? name : ServletNames.fromUrn(ServletNames.toUrn(name));
    }

    static Map<String, String> context(Payload request) {
        JsonNode context = request.json().path("arguments").path("context");
        Map<String, String> entries = new LinkedHashMap<>();
        context.propertyNames().forEach(name -> entries.put(name, Json.text(context, name)));
        return bounded(entries);
    }

    /** Leaves out what is past the limits, and what could forge a line once a tracer has logged it. */
    private static Map<String, String> bounded(Map<String, String> context) {
        Map<String, String> kept = new HashMap<>();
        int chars = 0;
        for (Map.Entry<String, String> entry : context.entrySet()) {
            String both = entry.getKey() + entry.getValue();
            if (kept.size() < MAX_CONTEXT_ENTRIES
                    && chars + both.length() <= MAX_CONTEXT_CHARS
                    && both.chars().noneMatch(Character::isISOControl)) {
                kept.put(entry.getKey(), entry.getValue());
                chars += both.length();
            }
        }
        return kept;
    }

    static Payload response(Outcome outcome, @Nullable Frame frame) {
        Payload response = Payload.success(Json.object()
                .put("status", outcome.status().label())
                .put("reason", PeerText.clean(outcome.reason()))
                .put("unprocessed", outcome.unprocessed()));
        return frame == null ? response : response.withData(frame.encode());
    }

    static Outcome outcome(Payload response) {
        JsonNode result = response.json().path("result");
        String label = Json.text(result, "status");
        Status status = Arrays.stream(Status.values())
                .filter(each -> each != Status.REQUEST && each.label().equals(label))
                .findFirst()
                .orElse(Status.FAILED);
        return status == Status.ACCEPTED
                ? Outcome.ACCEPTED
                : new Outcome(
                        status,
                        PeerText.clean(Json.text(result, "reason")),
                        result.path("unprocessed").booleanValue(false),
                        null);
    }

    /** Returns the frame that is a payload's data, or throws {@link DerException}. */
    static Frame frame(Payload payload, Dialect dialect, Limits limits) {
        if (payload.data().length > limits.maxFrameSize()) {
            throw new DerException(1, Frames.tooLarge(payload.data().length, limits));
        }
        return Frame.decode(payload.data(), dialect.name());
    }

    static Peer peer(String node) {
        return new SocketPeer(SpeedTransport.SCHEME + ":" + node);
    }
}
