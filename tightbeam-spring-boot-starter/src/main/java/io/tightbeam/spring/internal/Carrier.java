package io.tightbeam.spring.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.servlet.Exchange;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** What a method wraps its messages in. */
public enum Carrier {
    NONE,
    STAGE,
    MONO,
    FLOW,
    FLUX;

    static Carrier of(Class<?> type) {
        return switch (type.getName()) {
            case "java.util.concurrent.Flow$Publisher" -> FLOW;
            case "reactor.core.publisher.Flux" -> FLUX;
            case "reactor.core.publisher.Mono" -> MONO;
            default -> CompletionStage.class.isAssignableFrom(type) ? STAGE : NONE;
        };
    }

    public boolean isStream() {
        return this == FLOW || this == FLUX;
    }

    ResolvableType content(ResolvableType declared) {
        return this == NONE ? declared : (this == STAGE ? declared.as(CompletionStage.class) : declared).getGeneric(0);
    }

    public Flow.Publisher<?> toFlow(@Nullable Object stream) {
        requireNonNull(stream, "A stream cannot be null");
        return this == FLUX ? Reactor.toFlow(stream) : (Flow.Publisher<?>) stream;
    }

    public Object fromFlow(Flow.Publisher<?> stream) {
        return this == FLUX ? Reactor.fromFlow(stream) : stream;
    }

    /** Returns the stage of what a handler returned. Null, like a stage of null, is no reply. */
    public CompletionStage<?> toStage(@Nullable Object returned, Exchange exchange) {
        if (this == NONE || returned == null) {
            return CompletableFuture.completedFuture(returned);
        }
        return this == MONO ? Reactor.toStage(returned, exchange) : (CompletionStage<?>) returned;
    }

    /** Returns what a client method gives: a future of a call made now, or a Mono that calls for each subscriber. */
    public Object fromCall(Supplier<CompletableFuture<?>> call) {
        return this == MONO ? Reactor.fromCall(call) : call.get();
    }

    /** Loaded only when a method names Reactor's types, so applications need not have them. */
    private static final class Reactor {
        static Flow.Publisher<?> toFlow(Object flux) {
            return JdkFlowAdapter.publisherToFlowPublisher((Flux<?>) flux);
        }

        static Object fromFlow(Flow.Publisher<?> stream) {
            return JdkFlowAdapter.flowPublisherToFlux(stream);
        }

        static CompletionStage<?> toStage(Object mono, Exchange exchange) {
            CompletableFuture<?> reply = ((Mono<?>) mono).toFuture();
            exchange.onCancel(() -> reply.cancel(false));
            return reply;
        }

        static Object fromCall(Supplier<CompletableFuture<?>> call) {
            return Mono.<Object>fromFuture(call);
        }
    }
}
