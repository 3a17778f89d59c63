package io.tightbeam.servlet.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.servlet.ServletHandler;
import io.tightbeam.transport.internal.call.CallKind;
import java.util.Map;

/**
 * A servlet's handler for each kind of call that it takes. The streaming ones are given a publisher.
 *
 * @param byteStreams whether streams are bytes whatever the servlet's types, as echo's are
 */
public record Handlers(Map<CallKind, ServletHandler<Object, ?>> byKind, boolean byteStreams) {
    @SuppressWarnings("unchecked")
    public static Handlers of(CallKind kind, ServletHandler<?, ?> handler) {
        return new Handlers(Map.of(kind, (ServletHandler<Object, ?>) requireNonNull(handler, "handler")), false);
    }

    public boolean takes(CallKind kind) {
        return byKind.containsKey(kind);
    }

    public ServletHandler<Object, ?> of(CallKind kind) {
        return requireNonNull(byKind.get(kind));
    }
}
