package io.tightbeam.spring.streams;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static org.assertj.core.api.Assertions.assertThat;
import static reactor.adapter.JdkFlowAdapter.flowPublisherToFlux;
import static reactor.adapter.JdkFlowAdapter.publisherToFlowPublisher;

import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Profile;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Each interface has a profile, because every test here scans this package. */
class StreamBeansTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @AutoConfigurationPackage
    static class Scanned {}

    private static ApplicationContextRunner scanning(String profile, Class<?>... beans) {
        return serving(beans)
                .withUserConfiguration(Scanned.class)
                .withPropertyValues("spring.profiles.active=" + profile);
    }

    @TightbeamServlet("sum")
    static class ReactorSum {
        @Handler
        Mono<Integer> sum(Flux<Integer> all) {
            return all.reduce(0, Integer::sum);
        }
    }

    @TightbeamServlet("sum")
    static class BlockingSum {
        @Handler
        int sum(Flow.Publisher<Integer> all, Exchange exchange) {
            return flowPublisherToFlux(all)
                    .reduce(0, Integer::sum)
                    .block(exchange.deadline().remaining());
        }
    }

    @Profile("sum")
    @TightbeamClient(name = "self", servlet = "sum")
    interface Sums {
        Mono<Integer> of(Flux<Integer> all);

        CompletableFuture<Integer> of(Flow.Publisher<Integer> all, Deadline deadline);
    }

    @ParameterizedTest
    @ValueSource(classes = {ReactorSum.class, BlockingSum.class})
    void aStreamOfRequestsGetsOneReply(Class<?> servlet) {
        scanning("sum", servlet).run(context -> {
            Sums sums = context.getBean(Sums.class);
            var all = publisherToFlowPublisher(Flux.range(1, 100));

            assertThat(sums.of(Flux.range(1, 4)).block(PATIENCE)).isEqualTo(10);
            assertThat(sums.of(all, Deadline.after(PATIENCE)).join()).isEqualTo(5050);
            assertThat(sums.of(all, Deadline.after(Duration.ZERO)))
                    .failsWithin(PATIENCE)
                    .withThrowableThat()
                    .withMessageContaining("timeout");
        });
    }

    @TightbeamServlet("shout")
    static class Shout {
        @Handler
        Flux<String> shout(Flux<String> words) {
            return words.map(String::toUpperCase);
        }
    }

    @Profile("shout")
    @TightbeamClient(name = "self", servlet = "shout")
    interface Shouts {
        Flux<String> of(Flux<String> words);

        Flow.Publisher<String> of(Flow.Publisher<String> words);
    }

    @Test
    void duplexWorksWithFluxAndWithFlow() {
        scanning("shout", Shout.class).run(context -> {
            Shouts shouts = context.getBean(Shouts.class);
            Flux<String> words = Flux.just("a", "b");

            assertThat(shouts.of(words).collectList().block(PATIENCE)).containsExactly("A", "B");
            assertThat(flowPublisherToFlux(shouts.of(publisherToFlowPublisher(words)))
                            .collectList()
                            .block(PATIENCE))
                    .containsExactly("A", "B");
        });
    }

    @TightbeamServlet("count")
    static class Count {
        final AtomicInteger runs = new AtomicInteger();
        final CountDownLatch subscribed = new CountDownLatch(1);
        final CountDownLatch cancelled = new CountDownLatch(1);

        @Handler
        Mono<Integer> count(String word) {
            return switch (word) {
                case "never" ->
                    Mono.<Integer>never()
                            .doOnSubscribe(any -> subscribed.countDown())
                            .doOnCancel(cancelled::countDown);
                case "bad" -> Mono.error(new StatusException(Status.INVALID, "bad word"));
                default -> Mono.fromSupplier(runs::incrementAndGet);
            };
        }
    }

    @Profile("count")
    @TightbeamClient(name = "self", servlet = "count")
    interface Counts {
        Mono<Integer> next(String word);
    }

    @Test
    void aMonoCallsOnceForEachSubscriberAndCancelsAcrossTheWire() {
        scanning("count", Count.class).run(context -> {
            Counts counts = context.getBean(Counts.class);
            Count servlet = context.getBean(Count.class);
            Mono<Integer> next = counts.next("");

            assertThat(next.concatWith(next).collectList().block(PATIENCE)).containsExactly(1, 2);
            assertThat(refusal(() -> counts.next("bad").block(PATIENCE))).contains("invalid", "bad word");
            var waiting = counts.next("never").subscribe();
            Apps.pass(servlet.subscribed);
            waiting.dispose();
            Apps.pass(servlet.cancelled);
        });
    }

    @TightbeamServlet("feed")
    static class StreamForOne {
        @Handler
        Flux<String> feed(String topic) {
            return Flux.just(topic);
        }
    }

    @Worker
    static class StreamingWorker {
        @Handler
        String work(Flux<String> all) {
            return all.blockLast();
        }
    }

    @Profile("waits")
    @TightbeamClient(name = "self", servlet = "sum")
    interface Waits {
        int of(Flux<Integer> all);
    }

    @Test
    void shapesThatNoCallHasAreReported() {
        assertReports(app(StreamForOne.class), "StreamForOne.feed(String) returns a stream for a single request");
        assertReports(app(StreamingWorker.class), "is a worker's", "Take the message alone");
        assertReports(scanning("waits", ReactorSum.class), "Waits.of(Flux) streams its requests but returns int");
    }
}
