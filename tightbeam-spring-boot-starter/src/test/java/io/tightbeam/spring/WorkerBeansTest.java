package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.lazily;
import static io.tightbeam.spring.testing.Apps.pass;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;

class WorkerBeansTest {
    @Worker
    static class Length {
        @Handler
        int measure(String text) {
            return text.length();
        }
    }

    @Worker("upper")
    static class Upper {
        @Handler
        String apply(String text) {
            return text.toUpperCase(Locale.ROOT);
        }
    }

    static class Joiner {
        @Handler
        String join(List<String> parts) {
            return String.join("+", parts);
        }
    }

    static class Lower {
        @Handler
        String apply(String text) {
            return text.toLowerCase(Locale.ROOT);
        }
    }

    static class Declared {
        @Bean
        @Worker
        Lower quiet() {
            return new Lower();
        }

        @Bean
        @Worker
        Joiner joiner() {
            return new Joiner();
        }
    }

    @TightbeamServlet("all")
    record UsesAll(
            WorkerRef<String, Integer> size,
            @Qualifier("upper") WorkerRef<String, String> first,
            @Qualifier("quiet") WorkerRef<String, String> second,
            WorkerRef<List<String>, String> parts) {
        @Handler
        String handle(String text) {
            return parts.call(List.of(first.call(text), second.call(text), "" + size.call(text)));
        }
    }

    @Test
    void refsAreInjectedByGenericsThenByQualifier() {
        lazily(serving(UsesAll.class, Length.class, Upper.class, Declared.class))
                .run(context -> assertThat(call(context, "all", "Hi")).isEqualTo("HI+hi+2"));
    }

    @Test
    void onlyANamedWorkerIsAnEndpoint() {
        serving(Length.class, Upper.class).run(context -> {
            assertThat(call(context, "upper", "hi")).isEqualTo("HI");
            assertThat(refusal(context, "length", "hi")).startsWith("not-found");
        });
    }

    @Worker
    static class SlowWorker {
        final CountDownLatch entered = new CountDownLatch(1);
        final CountDownLatch release = new CountDownLatch(1);

        @Handler
        void work(Long number) {
            entered.countDown();
            pass(release);
        }
    }

    @Test
    void queueCapacityComesFromProperties() {
        app(SlowWorker.class)
                .withPropertyValues("tightbeam.workers.slow-worker.queue-capacity=1")
                .run(context -> {
                    WorkerRef<Long, Void> ref = context.getBean(WorkerRef.class);
                    SlowWorker worker = context.getBean(SlowWorker.class);
                    ref.relay(1L);
                    pass(worker.entered);
                    CompletableFuture<Void> queued = ref.relay(2L);
                    assertThatThrownBy(ref.relay(3L)::join).hasMessageContaining("busy");
                    worker.release.countDown();
                    assertThat(queued.join()).isNull();
                });
    }

    static class ShortOnly {
        @Bean
        @AppliesTo(workers = "length")
        ReceptorPolicy<String> shortOnly() {
            return text -> text.length() < 5 ? Verdict.accept() : Verdict.refuse(Status.FORBIDDEN, "too long");
        }
    }

    @Test
    void receptorJudgesOnlyTheWorkerItNames() {
        serving(UsesAll.class, Length.class, Upper.class, Declared.class, ShortOnly.class)
                .run(context -> {
                    assertThat(call(context, "all", "Hi")).isEqualTo("HI+hi+2");
                    assertThat(refusal(context, "all", "lengthy")).isEqualTo("forbidden: too long");
                    assertThat(call(context, "upper", "lengthy")).isEqualTo("LENGTHY");
                });
    }

    static class OwnRef {
        @Bean
        WorkerRef<String, String> upperRef() {
            return WorkerRef.<String, String>builder("upper", text -> "replaced")
                    .build();
        }
    }

    @Test
    void applicationsOwnRefReplacesTheGeneratedOne() {
        serving(Upper.class, OwnRef.class)
                .run(context -> assertThat(call(context, "upper", "hi")).isEqualTo("replaced"));
    }

    @Worker
    static class Async {
        @Handler
        CompletableFuture<String> apply(String text) {
            return null;
        }
    }

    @Worker("upper")
    static class SecondUpper extends Lower {}

    static class Hidden {
        @Bean
        Object hidden() {
            return new Length();
        }
    }

    @Test
    void badWorkersAreReported() {
        assertReports(app(Async.class), "Async.apply(String) is a worker's");
        assertReports(app(Upper.class, SecondUpper.class), "are both the worker 'upper'");
        assertReports(app(Hidden.class), "[hidden]", "hides their @Worker");
        assertReports(
                app(Length.class).withPropertyValues("tightbeam.workers.length.queue-capacity=-1"),
                "tightbeam.workers.length.queue-capacity");
    }
}
