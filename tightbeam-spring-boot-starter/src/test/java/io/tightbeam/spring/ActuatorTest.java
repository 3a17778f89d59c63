package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.pass;
import static io.tightbeam.spring.testing.Apps.port;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.BaggageInScope;
import io.micrometer.tracing.Tracer;
import io.tightbeam.servlet.WorkerRef;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.micrometer.tracing.autoconfigure.MicrometerTracingAutoConfiguration;
import org.springframework.boot.micrometer.tracing.brave.autoconfigure.BraveAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;

class ActuatorTest {
    @Test
    void healthFollowsTheServerAndOnlyDescribesClients() {
        echoing()
                .withPropertyValues("tightbeam.clients.gone.address=inprocess:nobody")
                .run(context -> {
                    HealthIndicator indicator = context.getBean("tightbeamHealthIndicator", HealthIndicator.class);
                    assertThat(refusal(() -> template(context).call("gone", "echo", "x", String.class)))
                            .startsWith("unavailable");
                    Health health = indicator.health();
                    assertThat(health.getStatus().getCode()).isEqualTo("UP");
                    assertThat(health.getDetails())
                            .containsEntry("address", "127.0.0.1:" + port(context))
                            .containsEntry("servlets", List.of("echo"));
                    assertThat(health.getDetails().get("clients").toString()).contains("gone={connections=0, failure=");
                    context.pause();
                    assertThat(indicator.health().getStatus().getCode()).isEqualTo("OUT_OF_SERVICE");
                });
        app().run(context -> assertThat(context.getBean(HealthIndicator.class)
                        .health()
                        .getStatus()
                        .getCode())
                .isEqualTo("UP"));
    }

    @Test
    void healthAndGaugesBackOff() {
        app().withPropertyValues("management.health.tightbeam.enabled=false")
                .run(context -> assertThat(context)
                        .doesNotHaveBean(HealthIndicator.class)
                        .hasSingleBean(MeterBinder.class));
        app().withClassLoader(new FilteredClassLoader(HealthIndicator.class, MeterBinder.class))
                .run(context -> assertThat(context)
                        .doesNotHaveBean("tightbeamHealthIndicator")
                        .doesNotHaveBean("tightbeamGauges"));
        HealthIndicator health = () -> Health.down().build();
        MeterBinder gauges = registry -> {};
        app().withBean("tightbeamHealthIndicator", HealthIndicator.class, () -> health)
                .withBean("tightbeamGauges", MeterBinder.class, () -> gauges)
                .run(context -> {
                    assertThat(context.getBean(HealthIndicator.class)).isSameAs(health);
                    assertThat(context.getBean(MeterBinder.class)).isSameAs(gauges);
                });
    }

    @Test
    void metersCountCallsConnectionsAndQueuesAcrossARestart() {
        echoing(WorkerBeansTest.SlowWorker.class)
                .withConfiguration(AutoConfigurations.of(
                        ObservationAutoConfiguration.class,
                        MetricsAutoConfiguration.class,
                        SimpleMetricsExportAutoConfiguration.class))
                .run(context -> {
                    MeterRegistry meters = context.getBean(MeterRegistry.class);
                    context.restart();
                    call(context, "echo", "hi");
                    assertThat(meters.get("tightbeam.server.calls")
                                    .tags("servlet", "echo", "status", "accepted")
                                    .timer()
                                    .count())
                            .isOne();
                    assertThat(meters.get("tightbeam.client.calls")
                                    .tags("client", "self")
                                    .timer()
                                    .count())
                            .isOne();
                    assertThat(meters.get("tightbeam.server.connections")
                                    .gauge()
                                    .value())
                            .isOne();
                    assertThat(meters.get("tightbeam.client.connections")
                                    .tags("client", "self")
                                    .gauge()
                                    .value())
                            .isOne();
                    assertThat(meters.get("tightbeam.server.queued").gauge().value())
                            .isZero();
                    await().until(() ->
                            meters.get("tightbeam.server.memory").gauge().value() == 0);

                    WorkerBeansTest.SlowWorker worker = context.getBean(WorkerBeansTest.SlowWorker.class);
                    List.of(1L, 2L, 3L).forEach(context.getBean(WorkerRef.class)::relay);
                    pass(worker.entered);
                    assertThat(meters.get("tightbeam.worker.queued")
                                    .tags("worker", "slowWorker")
                                    .gauge()
                                    .value())
                            .isEqualTo(2);
                    worker.release.countDown();
                });
    }

    record Seen(String trace, String span, String tenant) {
        static Seen here() {
            return new Seen("" + MDC.get("traceId"), "" + MDC.get("spanId"), "" + MDC.get("tenant"));
        }
    }

    record Trail(Seen servlet, Seen worker) {}

    @Worker
    static class Witness {
        @Handler
        Seen look(String text) {
            return Seen.here();
        }
    }

    @TightbeamServlet("traced")
    record Traced(WorkerRef<String, Seen> witness) {
        @Handler
        Trail handle(String text) {
            return new Trail(Seen.here(), witness.call(text));
        }
    }

    @Test
    void traceAndBaggageReachTheLogContextOfServletAndWorker() {
        serving(Traced.class, Witness.class)
                .withConfiguration(AutoConfigurations.of(
                        ObservationAutoConfiguration.class,
                        BraveAutoConfiguration.class,
                        MicrometerTracingAutoConfiguration.class))
                .withPropertyValues(
                        "management.tracing.baggage.remote-fields=tenant",
                        "management.tracing.baggage.correlation.fields=tenant")
                .run(context -> {
                    Supplier<Trail> call = () -> template(context).call("self", "traced", "x", Trail.class);
                    Seen caller;
                    Trail trail;
                    Observation root = Observation.start("root", context.getBean(ObservationRegistry.class));
                    try (Observation.Scope scope = root.openScope();
                            BaggageInScope baggage =
                                    context.getBean(Tracer.class).createBaggageInScope("tenant", "acme")) {
                        caller = Seen.here();
                        trail = call.get();
                    }
                    root.stop();

                    assertThat(caller.trace()).matches("\\p{XDigit}{32}");
                    List<Seen> all = List.of(caller, trail.servlet(), trail.worker());
                    assertThat(all).extracting(Seen::trace).containsOnly(caller.trace());
                    assertThat(all).extracting(Seen::tenant).containsOnly("acme");
                    assertThat(all).extracting(Seen::span).doesNotHaveDuplicates();

                    Trail next = call.get();
                    assertThat(next.worker().trace())
                            .isEqualTo(next.servlet().trace())
                            .isNotEqualTo(caller.trace());
                    assertThat(List.of(next.servlet(), next.worker()))
                            .extracting(Seen::tenant)
                            .containsOnly("null");
                });
    }
}
