package io.tightbeam.test;

import static io.tightbeam.test.spec.Occurrences.absent;
import static io.tightbeam.test.spec.Occurrences.exactly;
import static io.tightbeam.test.spec.Occurrences.once;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Beamable;
import io.tightbeam.job.Job;
import io.tightbeam.job.Pipeline;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.csp.ModelChecker;
import io.tightbeam.test.csp.Semantics;
import io.tightbeam.test.spec.AssertSpec;
import io.tightbeam.test.spec.AssertSpec.Mode;
import io.tightbeam.test.timing.Timing;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.Evidence;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EnvironmentsTest {
    @Beamable(nonRepudiable = true, confidential = true)
    record Ping(String text) {}

    private static Servlet shout(TraceCollector trace) {
        return Servlet.builder("shout", Ping.class, Ping.class).handle((ping, exchange) -> {
            trace.event(
                    "signer",
                    exchange.signer().orElseThrow().getSubjectX500Principal().getName());
            return new Ping(ping.text().toUpperCase(Locale.ROOT));
        });
    }

    private static void ping(TraceCollector trace, Client client) {
        trace.event("answer", client.servlet("shout", Ping.class, Ping.class).call(new Ping("hi")));
    }

    private static final AssertSpec PINGED = AssertSpec.named("pinged")
            .mode(Mode.ACCEPT)
            .gate(Status.ACCEPTED)
            .expect("signer", once().withValue("CN=client"))
            .expect("answer", once().withValue(new Ping("HI")));

    @Test
    void oneScenarioHoldsARealCallToEveryLayer() {
        CspProcess server = CspProcess.named("Server")
                .on("Idle", "request_recv", "Judging")
                .on("Judging", "gate_reject", "Answering")
                .on("Judging", "gate_accept", "Admitted")
                .on("Admitted", "handler_enter", "Handling")
                .on("Handling", "handler_exit", "Answering")
                .on("Answering", "response_send", "Idle")
                .choice("Judging")
                .terminal("Idle")
                .build();
        CspProcess everyRequestIsAnswered = CspProcess.named("Answered")
                .on("Idle", "request_recv", "Owing")
                .on("Owing", "response_send", "Idle")
                .terminal("Idle")
                .build();
        AtomicLong nanos = new AtomicLong();
        Servlet slow = Servlet.builder("slow", Ping.class, Void.class).handle((ping, exchange) -> {
            nanos.addAndGet(Duration.ofMillis(ping.text().length()).toNanos());
            return null;
        });
        Timing timing = Timing.limits()
                .wcet("handler_exit", Duration.ofMillis(4))
                .deadline("request_recv", "response_send", Duration.ofMillis(10));
        Scenario scenario = Scenario.named("all layers")
                .trace(TraceCollector.builder()
                        .settings(TraceSettings.detailed())
                        .clock(nanos::get)
                        .build())
                .check(AssertSpec.named("served").mode(Mode.ACCEPT).expect(EventKind.RESPONSE_SEND, once()))
                .check(server)
                .check(ModelChecker.create()
                        .refinement(
                                server.hideAllBut(everyRequestIsAnswered.alphabet()),
                                Semantics.FAILURES_DIVERGENCES,
                                everyRequestIsAnswered))
                .check(timing);
        TestEnvironment<Client> environment = TestEnvironment.serviceClient((trace, builder) -> builder.servlet(slow));

        ScenarioResult quick = scenario.run(
                environment,
                (trace, client) ->
                        client.servlet("slow", Ping.class, Void.class).call(new Ping("four")));
        ScenarioResult late = scenario.expectingViolation()
                .run(
                        environment,
                        (trace, client) ->
                                client.servlet("slow", Ping.class, Void.class).call(new Ping("longer")));

        assertThat(quick.evidence().outcome()).isEqualTo(Evidence.Outcome.ACCEPT_NO_RESPONSE);
        assertThat(late.violations()).singleElement().asString().contains("handler_exit");
    }

    @Test
    void aServletGetsSignedConfidentialCallsInProcess() {
        ScenarioResult result = Scenario.named("servlet")
                .check(PINGED)
                .run(TestEnvironment.servlet(EnvironmentsTest::shout), EnvironmentsTest::ping);

        assertThat(result.evidence().outcome()).isEqualTo(Evidence.Outcome.ACCEPT_RESPONSE);
    }

    @Test
    void runsWithOtherKeysAndPortsGiveEqualEvidence() {
        Scenario untimed = Scenario.named("stable")
                .settings(TraceSettings.detailed().withDurations(false))
                .check(PINGED);
        TestEnvironment<Client> environment =
                TestEnvironment.serviceClient((trace, server) -> server.servlet(shout(trace)));

        assertThat(Stream.generate(() -> untimed.run(environment, EnvironmentsTest::ping)
                                .evidence()
                                .hash())
                        .limit(5)
                        .distinct())
                .hasSize(1);
    }

    @Test
    void aServersRefusalIsSeenByModeAndGateAndThePortIsFreedAfterwards() {
        AtomicReference<String> address = new AtomicReference<>();
        ScenarioResult result = Scenario.named("refused")
                .check(AssertSpec.named("refused")
                        .mode(Mode.REJECT)
                        .gate(Status.FORBIDDEN)
                        .expect(EventKind.HANDLER_ENTER, absent()))
                .run(
                        TestEnvironment.serviceClient(
                                (trace, server) -> server.servlet(shout(trace))
                                        .gate((frame, call) -> Verdict.refuse(Status.FORBIDDEN)),
                                client -> client.gate((frame, call) -> {
                                    address.set(call.peer().address());
                                    return Verdict.accept();
                                })),
                        (trace, client) ->
                                assertThatExceptionOfType(CallException.class).isThrownBy(() -> ping(trace, client)));

        assertThat(result.evidence().outcome()).isEqualTo(Evidence.Outcome.REJECT);
        assertThatCode(() -> Server.builder(address.get())
                        .servlet(Servlet.echo())
                        .start()
                        .close())
                .doesNotThrowAnyException();
    }

    @Test
    void aWorkerEmitsItsOwnDecisions() {
        Scenario.named("worker")
                .check(AssertSpec.named("worker")
                        .expect("request_recv", exactly(2))
                        .expectInOrder("gate_accept", "handler_exit", "response_send", "length", "gate_reject")
                        .expect("length", once().withValue(4))
                        .gate(Status.INVALID))
                .run(
                        TestEnvironment.worker(trace -> WorkerRef.<String, Integer>builder("length", String::length)
                                .receptor(text -> text.isEmpty() ? Verdict.refuse(Status.INVALID) : Verdict.accept())),
                        (trace, worker) -> {
                            trace.event("length", worker.call("ping"));
                            assertThatExceptionOfType(StatusException.class).isThrownBy(() -> worker.call(""));
                        });
    }

    @Test
    void aPipelineEmitsItsJobs() {
        Scenario.named("pipeline")
                .check(AssertSpec.named("pipeline")
                        .expectInOrder("trim_start", "trim_success")
                        .expect("trim_error", absent()))
                .run(
                        TestEnvironment.pipeline(Pipeline.of(Job.named("trim", String::strip))),
                        (trace, pipeline) -> assertThat(pipeline.run(" a ")).isEqualTo("a"));
    }

    @Test
    void aClusterIsReadyWhenTheBodyStartsAndRoutesThroughItsGateway() {
        Scenario.named("cluster")
                .check(PINGED.expect("member_joined", exactly(2))
                        .expect("member_left", exactly(2))
                        .expect("request_recv", exactly(2)))
                .check(AssertSpec.named("forwarded").tagged("to:member").expect(EventKind.ROUTE_STEP, once()))
                .run(TestEnvironment.cluster(2, EnvironmentsTest::shout), (trace, colony) -> {
                    assertThat(colony.gateway().routes().get("shout")).hasSize(2);
                    ping(trace, colony.client());
                });
    }

    @Test
    void keysThatCannotDecryptGetASecondPair() {
        TestKeys keys = TestKeys.create(Profile.DEFAULT.withSignature(KeyAlgorithm.ED25519));

        try (Server server = keys.server("inprocess:second-pair")
                        .servlet(shout(TraceCollector.off()))
                        .start();
                Client client = keys.client(server.address()).build()) {
            assertThat(client.servlet("shout", Ping.class, Ping.class).call(new Ping("a")))
                    .isEqualTo(new Ping("A"));
        }
    }
}
