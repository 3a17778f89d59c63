package io.tightbeam.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.ServletHandler;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** Reactor on both sides of a stream, as applications will have it. */
public final class Fluxes {
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    private Fluxes() {}

    public static <T> Flux<T> flux(Flow.Publisher<T> publisher) {
        return JdkFlowAdapter.flowPublisherToFlux(publisher);
    }

    public static <T> Flow.Publisher<T> flow(Flux<T> flux) {
        return JdkFlowAdapter.publisherToFlowPublisher(flux);
    }

    @SafeVarargs
    @SuppressWarnings("varargs")
    public static <T> Flow.Publisher<T> just(T... items) {
        return flow(Flux.just(items));
    }

    /** Gives the items and then stays open. */
    @SafeVarargs
    @SuppressWarnings("varargs")
    public static <T> Flow.Publisher<T> openAfter(T... items) {
        return flow(Flux.just(items).concatWith(Flux.never()));
    }

    public static Flux<ByteBuffer> endless(int chunkSize) {
        return Flux.generate(sink -> sink.next(ByteBuffer.allocate(chunkSize)));
    }

    public static <Q, R> ServletHandler<Flow.Publisher<Q>, Flow.Publisher<R>> duplex(
            BiFunction<Flux<Q>, Exchange, Flux<R>> body) {
        return (requests, exchange) -> flow(body.apply(flux(requests), exchange));
    }

    public static Consumer<Throwable> endedAs(Status status, String reason) {
        return thrown -> assertThat(thrown).isInstanceOfSatisfying(CallException.class, failure -> {
            assertThat(failure.status()).as(failure.getMessage()).isEqualTo(status);
            assertThat(failure.getMessage()).contains(reason);
        });
    }
}
