package io.tightbeam.servlet.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.servlet.ServletHandler;
import io.tightbeam.transport.internal.call.CallKind;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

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

    /** Returns the kinds of call that it takes, as the schema servlet tells them. */
    public Set<Catalog.Kind> kinds() {
        return byKind.keySet().stream()
                .map(kind -> switch (kind) {
                    case UNARY -> Catalog.Kind.UNARY;
                    case STREAMING -> Catalog.Kind.CLIENT_STREAM;
                    case DUPLEX -> Catalog.Kind.DUPLEX;
                })
                .collect(Collectors.toUnmodifiableSet());
    }

    public ServletHandler<Object, ?> of(CallKind kind) {
        return requireNonNull(byKind.get(kind));
    }
}
