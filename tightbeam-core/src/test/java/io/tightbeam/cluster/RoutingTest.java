package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.observation.tck.TestObservationRegistry;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.testing.Hex;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.ServletNames;
import io.tightbeam.transport.internal.spi.Dialect;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoutingTest extends ColonyFixture {
    @Beamable(level = 1)
    record Payment(String memo) {}

    private final AtomicInteger runs = new AtomicInteger();

    @ParameterizedTest
    @ValueSource(strings = {"ecies", "cms", "none"})
    void framePassesUntouchedAndUnreadable(String handshake) {
        List<Frame> seen = new CopyOnWriteArrayList<>();
        Cluster cluster = closing(gateway(gatewayServer("127.0.0.1:0")
                        .handshake(handshake)
                        .gate((frame, call) ->
                                !call.servlet().equals("pay") || seen.add(frame) ? Verdict.accept() : null))
                .start());
        join(hive(
                cluster,
                hiveServer(Servlet.builder("pay", Payment.class, Payment.class).handle((payment, exchange) -> {
                            seen.add(exchange.frame());
                            return new Payment(payment.memo + " by "
                                    + exchange.signer().orElseThrow().getSubjectX500Principal());
                        }))
                        .handshake(handshake)));
        Client client = closing(client(cluster.server().address(), ADA)
                .handshake(handshake)
                .recipient(HIVE.certificate())
                .build());

        assertThat(client.servlet("pay", Payment.class, Payment.class)
                        .call(new Payment("rent"))
                        .memo())
                .startsWith("rent by CN=ada");
        assertThat(seen).hasSize(2).containsOnly(seen.get(0));
        assertThat(new String(seen.get(0).encode(), US_ASCII)).doesNotContain("rent");
    }

    @Test
    void colonyWorksOverTls() {
        DevCa ca = DevCa.create("tls", Profile.STANDARD);
        Function<String, Security> keys = name -> Security.builder()
                .profile(Profile.STANDARD)
                .identity(ca.issue(name, "127.0.0.1"))
                .build();
        Cluster cluster = closing(Cluster.builder(server().handshake("tls").security(keys.apply("gateway")))
                .trustStore(ca.trustStore())
                .start());
        join(Hive.builder(server().handshake("tls").security(keys.apply("hive")).servlet(answering("a", "tls")))
                .cluster(cluster.server().address())
                .trustStore(ca.trustStore()));

        Client anonymous = closing(Client.builder(cluster.server().address())
                .handshake("tls")
                .security(Security.builder().trustStore(ca.trustStore()).build())
                .build());

        assertThat(anonymous.defaultServlet(String.class, String.class).call(""))
                .isEqualTo("tls");
    }

    @Test
    void hivesMayNotCallAndClientsMayNotReachAHive() {
        Cluster cluster = closing(gateway().start());
        Hive hive = join(cluster, answering("a", ""));
        Security direct =
                Security.builder().identity(ADA).trustStore(HIVES.trustStore()).build();

        assertFails(
                closing(client(cluster.server().address(), HIVE).build())
                        .servlet("a", String.class, String.class)
                        .callAsync(""),
                Status.FORBIDDEN,
                true);
        assertFails(ref(cluster, Command.SERVLET).callAsync(""), Status.FORBIDDEN, true);
        assertFails(
                closing(Client.builder(hive.server().address())
                                .security(direct)
                                .insecureAnyServerName()
                                .build())
                        .servlet("a", String.class, String.class)
                        .callAsync(""),
                Status.UNAUTHORIZED,
                true);
    }

    @Test
    void unknownServletIsForbiddenWithAReasonAndOneLabel() {
        var registry = TestObservationRegistry.create();
        Cluster cluster = closing(
                gateway(gatewayServer("127.0.0.1:0").observations(registry)).start());
        join(cluster, answering("a", ""));

        assertThat(failure(ref(cluster, "nothing").callAsync(""))).hasMessage("forbidden: No hive serves 'nothing'");
        ref(cluster, "a").call("");

        assertThat(registry)
                .hasAnObservationWithAKeyValue("servlet", "unknown")
                .hasAnObservationWithAKeyValue("servlet", "a");
        assertThatThrownBy(() -> assertThat(registry).hasAnObservationWithAKeyValue("servlet", "nothing"))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void refusalsSurviveAndBlameNoHive() {
        Cluster cluster = closing(gateway().start());
        Servlet refusing = text("a").handle((text, exchange) -> {
            runs.incrementAndGet();
            throw new StatusException(Status.valueOf(text), "why");
        });
        join(cluster, refusing);
        join(cluster, refusing);
        Client client = client(cluster);

        for (int i = 0; i < 10; i++) {
            assertFails(client.servlet("a", Integer.class, String.class).callAsync(1), Status.INVALID, true);
            assertThat(failure(client.servlet("a", String.class, String.class).callAsync("UNAVAILABLE")))
                    .hasMessage("unavailable: why");
        }

        assertThat(runs).hasValue(10);
        assertThat(cluster.hives()).extracting(RegisteredHive::breaker).containsOnly(BreakerState.CLOSED);
    }

    @Test
    void workRequestIsAnsweredWithAWorkResponseAndMeetsTheSameGates() {
        Cluster cluster = closing(gateway(gatewayServer("127.0.0.1:0")
                        .gate((frame, call) -> call.servlet().equals("secret")
                                ? Verdict.refuse(Status.UNAUTHORIZED, "no")
                                : Verdict.accept()))
                .start());
        join(cluster, Servlet.echo(), answering("secret", ""));
        var work = client(cluster).defaultServlet(WorkRequest.class, WorkRequest.Reply.class);
        Function<String, WorkRequest.Reply> send = name -> work.call(new WorkRequest.Work(
                ServletNames.toUrn(name), Frame.builder().message("hi").build().encode(), OptionalInt.empty()));

        assertThat(Frame.decode(send.apply("echo").payload().orElseThrow()).message())
                .isEqualTo(Hex.bytes("0c026869"));
        assertThat(send.apply("secret").status().in(Dialect.STANDARD)).isEqualTo(Status.UNAUTHORIZED);
        assertThat(send.apply("absent").status().in(Dialect.STANDARD)).isEqualTo(Status.FORBIDDEN);
    }

    @Test
    void deadlineAndCancellationReachTheServlet() {
        Cluster cluster = closing(gateway().start());
        var exchanges = new LinkedBlockingQueue<Exchange>();
        join(
                cluster,
                text("a")
                        .handleAsync(
                                (text, exchange) -> exchanges.add(exchange) ? new CompletableFuture<String>() : null));

        var call = ref(cluster, "a").withDeadline(Duration.ofMinutes(10)).callAsync("");
        Exchange exchange = take(exchanges);
        assertThat(exchange.deadline().remaining()).isBetween(Duration.ofMinutes(9), Duration.ofMinutes(11));
        call.cancel(true);

        until(() -> exchange.isCancelled()
                && cluster.hives().get(0).inFlight() == 0
                && cluster.server().activeCalls() == 0);
    }

    @Test
    void callsInFlightKeepAStaleReportFromDrawingAHerd() {
        Cluster cluster = closing(gateway().start());
        Servlet holding = text("a").handleAsync((text, exchange) -> new CompletableFuture<String>());
        for (int utilization : List.of(0, 5000)) {
            FakeHive hive = closing(new FakeHive(cluster, HIVE, holding));
            hive.answer = CompletableFuture.completedFuture(FakeHive.heartbeat(Status.ACCEPTED, utilization));
            hive.register("a");
        }
        var ref = ref(cluster, "a");

        var calls = Stream.generate(() -> ref.callAsync("")).limit(30).toList();

        until(() -> cluster.hives().stream().mapToInt(RegisteredHive::inFlight).sum() == 30);
        assertThat(cluster.hives()).extracting(RegisteredHive::inFlight).containsExactlyInAnyOrder(20, 10);
        calls.forEach(call -> call.cancel(true));
    }

    @Test
    void eachBalancerSpreadsCallsAndABrokenOneLosesNone() {
        for (Supplier<LoadBalancer> balancer : List.<Supplier<LoadBalancer>>of(
                LoadBalancer::leastLoaded,
                LoadBalancer::roundRobin,
                LoadBalancer::powerOfTwo,
                () -> candidates -> 99)) {
            Cluster cluster = closing(gateway().loadBalancer(balancer).start());
            Stream.of("1", "2", "3").forEach(answer -> join(cluster, answering("a", answer)));
            var ref = ref(cluster, "a");

            assertThat(Stream.generate(() -> ref.call("")).limit(90)).containsOnly("1", "2", "3");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"safe", "unsafe"})
    void callLostWithItsHiveIsRepeatedOnlyIfIdempotent(String servlet) {
        Cluster cluster = closing(gateway().start());
        FakeHive dying = closing(new FakeHive(cluster, HIVE, text(servlet).handleAsync((text, exchange) -> {
                    runs.incrementAndGet();
                    return new CompletableFuture<String>();
                })))
                .register(servlet);
        var ref = ref(cluster, servlet);
        var call = ref.callAsync("");
        until(() -> runs.get() == 1);
        closing(new FakeHive(cluster, HIVE, answering(servlet, "other"))).register(servlet);

        dying.close();

        if (servlet.equals("safe")) {
            assertThat(result(call)).isEqualTo("other");
        } else {
            assertFails(call, Status.UNAVAILABLE, false);
            assertThat(failure(call).getMessage()).doesNotContain("127.0.0.1");
        }
        assertThat(Stream.generate(() -> ref.call("")).limit(40)).containsOnly("other");
    }

    @Test
    void breakerOpensOnAHiveThatCannotBeReached() {
        Cluster cluster = closing(gateway()
                .heartbeats(
                        Heartbeats.defaults().withInterval(Duration.ofHours(1)).withSuspectAfter(Duration.ofHours(1)))
                .start());
        closing(new FakeHive(cluster, HIVE)).register("a").close();
        var ref = ref(cluster, "a");

        until(() ->
                failure(ref.callAsync("")).getMessage().equals("unavailable: No hive that serves 'a' can be reached"));
        assertThat(cluster.hives().get(0).breaker()).isEqualTo(BreakerState.OPEN);

        skip(Duration.ofSeconds(30));
        assertThat(cluster.hives().get(0).breaker()).isEqualTo(BreakerState.HALF_OPEN);
    }

    @Test
    void busyHiveIsTriedAgainstOneOtherAndThenByTheRestartPolicy() {
        Servlet busy = text("a")
                .gate((frame, call) -> runs.incrementAndGet() < 7 ? Verdict.refuse(Status.BUSY) : Verdict.accept())
                .handle((text, exchange) -> "ok");
        Cluster plain = closing(gateway().start());
        Cluster patient = closing(
                gateway().restart(RestartPolicy.linear(5, Duration.ofMillis(1))).start());
        for (int i = 0; i < 4; i++) {
            join(hive(plain, hiveServer(busy)).cluster(patient.server().address()));
        }

        assertFails(ref(plain, "a").callAsync(""), Status.BUSY, true);
        assertThat(runs).hasValue(2);
        assertThat(ref(patient, "a").call("")).isEqualTo("ok");
    }

    @Test
    void freshGatewayHoldsACallUntilItsHiveRegistersOrItIsWarm() {
        Cluster cluster = closing(gateway().warmUp(Duration.ofHours(1)).start());
        var early = ref(cluster, "a").callAsync("");
        var hopeless = ref(cluster, "b").withDeadline(Duration.ofDays(1)).callAsync("");
        until(() -> cluster.server().activeCalls() == 2);

        join(cluster, answering("a", "in time"));

        assertThat(result(early)).isEqualTo("in time");
        assertThat(cluster.isWarm()).isFalse();
        skip(Duration.ofHours(1));
        assertFails(hopeless, Status.FORBIDDEN, true);
    }

    @Test
    void schemaAtAGatewayJoinsItsHivesAndOffersNoRecipient() {
        Cluster cluster =
                closing(gateway(gatewayServer("127.0.0.1:0").schema(true)).start());
        join(hive(cluster, hiveServer(answering("a", ""), answering("b", "")).schema(true)));
        join(hive(cluster, hiveServer(answering("c", "")).schema(true)));
        join(cluster, answering("undescribed", ""));
        var schema = client(cluster).servlet(Catalog.SERVLET, Catalog.Query.class, Catalog.class);

        Catalog one = schema.call(new Catalog.Query(Optional.of("b")));

        assertThat(schema.call(new Catalog.Query(Optional.empty())).servlets())
                .extracting(Catalog.Entry::name)
                .containsExactly("a", "b", "c");
        assertThat(one.servlets()).extracting(Catalog.Entry::name).containsExactly("b");
        assertThat(one.relayed()).contains(true);
        assertThat(one.keyAgreementChain()).isEmpty();
    }
}
