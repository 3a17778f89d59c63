package io.tightbeam.hive;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.ColonyFixture;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.Priority;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.testing.Resigning;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.spi.Dialect;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HiveTest extends ColonyFixture {
    private final Cluster cluster = closing(gateway().start());
    private final CompletableFuture<String> release = new CompletableFuture<>();
    private final Servlet holding = text("hold").handleAsync((text, exchange) -> release);

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0)) {
            return socket.getLocalPort();
        }
    }

    @Beamable(nonRepudiable = true)
    record Order(int number) {}

    @Test
    void warnsThatSignedCallsCanRunTwiceUnlessItSharesAReplayStore() {
        Servlet orders = Servlet.builder("orders", Order.class, Void.class).handle((order, exchange) -> null);
        Servlet lookups =
                Servlet.builder("lookups", Order.class, Void.class).idempotent().handle((order, exchange) -> null);
        try (Logs logs = new Logs()) {
            join(cluster, lookups, answering("a", ""));
            closing(hiveServer(orders).start());
            assertThat(logs.text()).doesNotContain("runs again");

            join(cluster, orders, lookups);
            assertThat(logs.aboveDebug())
                    .filteredOn(line -> line.contains("runs again"))
                    .singleElement()
                    .asString()
                    .contains("[orders]");
        }
    }

    @Test
    void keepsTryingWhileGatewaysAreDownAndReturnsAfterARestart() throws IOException {
        String address = "127.0.0.1:" + freePort();
        Hive hive = closing(Hive.builder(hiveServer(answering("a", "")))
                .cluster(address)
                .trustStore(GATEWAYS.trustStore())
                .registrationInterval(Duration.ofHours(1))
                .start());
        until(() -> hive.gateways().get(0).failure().orElse("").contains("Cannot connect"));

        for (int life = 0; life < 2; life++) {
            try (Cluster gateway = gateway(gatewayServer(address)).start()) {
                until(() -> gateway.routes().containsKey("a"));
            }
        }
    }

    @Test
    void followsItsDiscoveryAndIsNotMovedByBadAddressesOrFailures() {
        Cluster second = closing(gateway().start());
        var found =
                new AtomicReference<>(List.of("not an address", second.server().address()));
        AtomicInteger asked = new AtomicInteger();
        Hive hive = closing(Hive.builder(hiveServer(answering("a", "")))
                .cluster(cluster.server().address())
                .discovery(() -> {
                    asked.incrementAndGet();
                    return requireNonNull(found.get());
                })
                .trustStore(GATEWAYS.trustStore())
                .start());
        until(() -> cluster.routes().containsKey("a") && second.routes().containsKey("a"));

        found.set(null);
        int before = asked.get();
        until(() -> asked.get() > before + 1);
        assertThat(hive.gateways()).hasSize(2);

        found.set(List.of());
        until(() -> second.hives().isEmpty());
        assertThat(hive.gateways())
                .extracting(GatewayLink::address)
                .containsExactly(cluster.server().address());
    }

    @Test
    void registersWithEveryAddressBehindANameAndLeavesThoseThatGo() {
        int port = cluster.server().port();
        Cluster second = closing(gateway(gatewayServer("127.0.0.2:" + port)).start());
        var ips = new AtomicReference<>(List.of("127.0.0.1", "127.0.0.2"));
        HiveBuilder builder = Hive.builder(hiveServer(answering("a", "")))
                .cluster("gateway.test:" + port)
                .trustStore(GATEWAYS.trustStore())
                .registrationInterval(Duration.ofMillis(500));
        AtomicInteger lookups = new AtomicInteger();
        builder.resolver = host -> {
            lookups.incrementAndGet();
            return ips.get().stream()
                    .map(ip -> new InetSocketAddress(ip, 0).getAddress())
                    .toList();
        };
        AtomicLong waited = new AtomicLong();
        builder.nanoClock = () -> System.nanoTime() + waited.get();
        Hive hive = join(builder);
        assertThat(List.of(cluster, second))
                .allSatisfy(gateway -> assertThat(gateway.routes()).containsKey("a"));

        // For a minute, this may be a stale answer.
        ips.set(List.of("127.0.0.2"));
        int before = lookups.get();
        until(() -> lookups.get() > before + 1);
        assertThat(hive.gateways()).hasSize(2);
        waited.addAndGet(Duration.ofMinutes(1).toNanos());

        until(() -> events.contains("LEFT " + hive.server().address()));
        assertThat(cluster.hives()).isEmpty();
        assertThat(hive.gateways()).extracting(GatewayLink::address).containsExactly("127.0.0.2:" + port);
    }

    @Test
    void learnsWhyItsAdvertisedAddressIsNoGood() throws IOException {
        Hive hive = closing(hive(cluster, hiveServer(answering("a", "")))
                .advertisedAddress("127.0.0.1:" + freePort())
                .start());

        until(() -> hive.gateways().get(0).failure().orElse("").contains("failed the gateway's heartbeat"));
        assertThat(cluster.routes()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "pod.test,pod.test:7",
        "10.1.2.3:9,10.1.2.3:9",
        "fd00::1,[fd00::1]:7",
        "[fd00::1],[fd00::1]:7",
        "[fd00::1]:9,[fd00::1]:9"
    })
    void advertisedAddressTakesEveryUsualForm(String given, String meant) {
        assertThat(Advertisement.configured(given, 7)).hasToString(meant);
    }

    @Test
    void wildcardBindAdvertisesTheInterfaceThatLeadsToTheGateway() {
        assertThat(new Advertisement(Addresses.parse("0.0.0.0:7"), null).towards(Addresses.parse("127.0.0.1:1")))
                .hasToString("127.0.0.1:7");
    }

    @Test
    void deregistersBeforeItDrains() {
        Hive hive = join(cluster, holding);
        var call = ref(cluster, "hold").callAsync("");
        until(() -> hive.servlets().get(0).running() == 1);

        var closed = CompletableFuture.runAsync(hive::close);

        until(() -> events.contains("LEFT " + hive.server().address()));
        assertThat(cluster.routes()).isEmpty();
        assertThat(closed).isNotDone();
        release.complete("finished");
        assertThat(result(call)).isEqualTo("finished");
        result(closed);
    }

    @Test
    void closingLeavesNoListenerOrThread() {
        Hive hive = join(cluster, answering("a", ""));
        hive.close();
        cluster.close();

        assertThatThrownBy(() -> new RawPeer(hive.server().port())).isInstanceOf(SocketException.class);
        until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches("tightbeam-(io|handler|control|server|ticker).*")));
    }

    @Test
    void spawnListAndStopChangeInstancesWithinTheirBounds() {
        String hive = join(hive(cluster, hiveServer(answering("a", "")))
                        .scaling("a", Scaling.defaults().withInstances(1, 2)))
                .server()
                .address();

        String spawned = result(cluster.spawn(hive, "a"));

        assertThat(result(cluster.list(hive))).containsExactly("urn:tightbeam::servlet:a/" + hive + "/1", spawned);
        assertThat(failure(cluster.spawn(hive, "a")).status()).isEqualTo(Status.BUSY);
        assertThat(failure(cluster.spawn(hive, "b")).status()).isEqualTo(Status.FORBIDDEN);
        result(cluster.stop(hive, spawned));
        assertThat(failure(cluster.stop(hive, spawned)).status()).isEqualTo(Status.FORBIDDEN);
        assertThat(failure(cluster.stop(hive, result(cluster.list(hive)).get(0))))
                .hasMessageContaining("fewest instances");
        assertThat(failure(cluster.activate(hive, "a"))).hasMessageContaining("all its servlets at once");
        assertThat(failure(cluster.list("127.0.0.1:1")).status()).isEqualTo(Status.NOT_FOUND);
    }

    @Test
    void singleServletHiveMorphsAndFinishesWhatItHadTaken() {
        Hive hive = join(hive(cluster, hiveServer(holding, answering("b", "morphed")))
                .singleServlet("hold")
                .registrationInterval(Duration.ofHours(1)));
        assertThat(cluster.routes()).containsOnlyKeys("hold");
        var earlier = ref(cluster, "hold").callAsync("");
        until(() -> hive.servlets().get(0).running() == 1);

        result(cluster.activate(hive.server().address(), "b"));

        until(() -> cluster.routes().keySet().equals(Set.of("b")));
        assertThat(ref(cluster, "b").call("")).isEqualTo("morphed");
        release.complete("finished");
        assertThat(result(earlier)).isEqualTo("finished");
    }

    @Test
    void messageRouterChoosesTheServlet() {
        join(hive(cluster, hiveServer(answering("a", "a"), answering("urgent", "urgent")))
                .messageRouter((named, frame) -> frame.priority().isPresent() ? "urgent" : named));
        var ref = ref(cluster, "a");

        assertThat(List.of(
                        ref.call(""),
                        ref.withFrame(frame -> frame.priority(Priority.TOP)).call("")))
                .containsExactly("a", "urgent");
    }

    private Status command(Hive hive, Identity session, Frame frame) {
        Security keys = Security.builder()
                .identity(session)
                .trustStore(HIVES.trustStore())
                .build();
        try (Client client = Client.builder(hive.server().address())
                .security(keys)
                .insecureAnyServerName()
                .build()) {
            return client.servlet(Command.SERVLET, Frame.class, CommandReply.class)
                    .call(frame)
                    .status()
                    .in(Dialect.STANDARD);
        } catch (CallException e) {
            return e.status();
        }
    }

    private static Frame heartbeat(Identity signer) {
        return Frame.builder()
                .message(new Command.Heartbeat(Command.ClusterStatus.HEALTHY))
                .sign(signer)
                .build();
    }

    @Test
    void obeysOnlyFreshCommandsOfTheGatewayConnected() {
        Security openToClients = Security.builder()
                .identity(HIVE)
                .trustStore(CLIENTS.trustStore())
                .build();
        Hive hive = join(hive(cluster, server().security(openToClients).servlet(answering("a", "served"))));
        Frame honest = heartbeat(GATEWAY);

        assertThat(command(hive, ADA, honest)).isEqualTo(Status.FORBIDDEN);
        assertThat(command(hive, GATEWAYS.issue("another"), honest)).isEqualTo(Status.FORBIDDEN);
        assertThat(command(hive, GATEWAY, heartbeat(ADA))).isEqualTo(Status.UNAUTHORIZED);
        assertThat(command(hive, GATEWAY, honest)).isEqualTo(Status.ACCEPTED);
        for (int i = 0; i < 5; i++) {
            assertThat(command(hive, GATEWAY, honest)).isEqualTo(Status.FORBIDDEN);
        }
        assertThat(ref(cluster, "a").call("")).isEqualTo("served");
    }

    @Test
    void withoutATrustStoreEveryCommandIsRefused() {
        Security trustsGatewaysAsCallers = Security.builder()
                .identity(HIVE)
                .trustStore(GATEWAYS.trustStore())
                .build();
        Hive hive =
                closing(Hive.builder(server().security(trustsGatewaysAsCallers)).start());

        assertThat(command(hive, GATEWAY, heartbeat(GATEWAY))).isEqualTo(Status.FORBIDDEN);
        assertThat(hive.utilization()).isEqualTo(10_000);
        assertThatThrownBy(Hive.builder(hiveServer()).cluster("localhost:1")::start)
                .isInstanceOf(CredentialException.class);
        assertThatThrownBy(hive(cluster, server())::start).hasMessageContaining("no identity");
        assertThatThrownBy(hive(cluster, hiveServer()).singleServlet("x")::start)
                .hasMessageContaining("'x'");
    }

    @Test
    void fullHiveRefusesWorkOfAnyPriorityButAnswersHeartbeats() {
        Servlet blocking = text("hold").handle((text, exchange) -> result(release));
        Hive hive = join(hive(cluster, hiveServer(blocking).maxThreads(1).queueCapacity(0))
                .scaling(Scaling.defaults()
                        .withInstances(1, 1)
                        .withConcurrency(1)
                        .withQueueCapacity(1)));
        var ref = ref(cluster, "hold");
        var taken = List.of(ref.callAsync(""), ref.callAsync(""));
        until(() -> hive.servlets().get(0).queued() == 1);

        assertFails(ref.withFrame(frame -> frame.priority(Priority.HEARTBEAT)).callAsync(""), Status.BUSY, true);
        until(hive::isUnderPressure);
        assertThat(command(hive, GATEWAY, heartbeat(GATEWAY))).isEqualTo(Status.BUSY);
        release.complete("done");
        assertThat(taken.stream().map(Calls::result)).containsOnly("done");
    }

    @Test
    void onlyTheHandlersOwnFailuresOpenItsBreakerAndTheGatewayGoesRoundIt() {
        Servlet fragile = text("a").handle((text, exchange) -> {
            throw text.isEmpty()
                    ? new IllegalStateException("broken")
                    : new StatusException(Status.INVALID, "bad request");
        });
        Hive hive = join(cluster, fragile, answering("b", "unaffected"));
        Client client = client(cluster);
        var ref = client.servlet("a", String.class, String.class);
        for (int i = 0; i < 5; i++) {
            failure(ref.callAsync("bad"));
            failure(client.servlet("a", Integer.class, String.class).callAsync(7));
            failure(ref.withFrame(frame -> frame.sign(HIVE)).callAsync(""));
        }
        assertThat(hive.servlets().get(0).breaker()).isEqualTo(BreakerState.CLOSED);

        IntStream.range(0, 3).forEach(i -> assertFails(ref.callAsync(""), Status.FAILED, false));

        assertFails(ref.callAsync(""), Status.UNAVAILABLE, true);
        assertThat(ref(cluster, "b").call("")).isEqualTo("unaffected");
        join(cluster, answering("a", "elsewhere"));
        assertThat(Stream.generate(() -> ref.call("")).limit(20)).containsOnly("elsewhere");
    }

    @Test
    void oneCallersFailuresHoldOffThatCallerAloneBehindAGateway() {
        Servlet fragile = text("a").handle((text, exchange) -> text.substring(1));
        List<Hive> hives = List.of(join(cluster, fragile), join(cluster, fragile));
        var ada = ref(cluster, "a");
        var eve = closing(
                        client(cluster.server().address(), CLIENTS.issue("eve")).build())
                .servlet("a", String.class, String.class);

        assertThat(Stream.generate(() -> failure(eve.callAsync("")).status()).limit(10))
                .filteredOn(Status.FAILED::equals)
                .hasSize(6);

        assertThat(Stream.generate(() -> ada.call("ok")).limit(50)).containsOnly("k");
        assertThat(hives).allMatch(hive -> hive.servlets().get(0).breaker() == BreakerState.CLOSED);
        assertThat(failure(eve.callAsync("ok")).reason()).contains("for this caller");
    }

    @Test
    void oneClientsLargeRepliesHoldUpNoOtherBehindTheGateway() {
        join(
                cluster,
                Servlet.builder("a", Integer.class, byte[].class)
                        .handleAsync((size, exchange) -> size < 0
                                ? release.thenApply(String::getBytes)
                                : CompletableFuture.completedFuture(new byte[size])));
        var eve = closing(
                        client(cluster.server().address(), CLIENTS.issue("eve")).build())
                .servlet("a", Integer.class, byte[].class);
        eve.call(16_000_000);
        var slow = Stream.generate(() -> eve.callAsync(-1)).limit(500).toList();

        assertThat(client(cluster).servlet("a", Integer.class, byte[].class).call(1))
                .hasSize(1);

        assertThat(slow).noneMatch(CompletableFuture::isDone);
        release.complete("");
    }

    @Test
    void retriedCallOpensNoBreaker() {
        Hive hive = join(cluster, text("a").idempotent().handle((text, exchange) -> text.substring(1)));
        var ref = closing(client(cluster.server().address(), ADA)
                        .restart(RestartPolicy.linear(5, Duration.ofMillis(1)))
                        .build())
                .servlet("a", String.class, String.class)
                .idempotent();

        assertFails(ref.callAsync(""), Status.FAILED, false);

        assertThat(hive.servlets().get(0).breaker()).isEqualTo(BreakerState.CLOSED);
        assertThat(ref.call("ok")).isEqualTo("k");
    }

    @Test
    void countsItsHeartbeatsAndTheTimeSinceTheLast() {
        AtomicLong waited = new AtomicLong();
        HiveBuilder builder = hive(cluster, hiveServer(answering("a", ""))).registrationInterval(Duration.ofHours(1));
        builder.nanoClock = waited::get;
        Hive hive = join(builder);
        long before = hive.heartbeats();
        waited.addAndGet(Duration.ofMinutes(1).toNanos());
        assertThat(before).isPositive();
        assertThat(hive.sinceHeartbeat()).isEqualTo(Duration.ofMinutes(1));

        skip(Duration.ofSeconds(5));

        until(() -> hive.heartbeats() > before);
        assertThat(hive.sinceHeartbeat()).isZero();
    }

    @Test
    void staleFutureAndResignedCommandsFailAndGarbageTripsNothing() {
        Hive hive = join(cluster, answering("a", "served"));
        long now = System.currentTimeMillis();
        Supplier<FrameBuilder> beat = () -> Frame.builder()
                .id("beat")
                .message(new Command.Heartbeat(Command.ClusterStatus.HEALTHY))
                .sign(GATEWAY);

        assertThat(command(hive, GATEWAY, beat.get().order(now - 90_000).build()))
                .isEqualTo(Status.TIMEOUT);
        assertThat(command(hive, GATEWAY, beat.get().order(now + 90_000).build()))
                .isEqualTo(Status.TIMEOUT);
        assertThat(command(hive, GATEWAY, beat.get().order(now).build())).isEqualTo(Status.ACCEPTED);
        assertThat(command(
                        hive,
                        GATEWAY,
                        Resigning.disguised(
                                Resigning.released(beat.get().order(now).build(), GATEWAY))))
                .isEqualTo(Status.FORBIDDEN);
        for (int i = 0; i < 5; i++) {
            assertThat(command(
                            hive,
                            GATEWAY,
                            Frame.builder().message(i).sign(GATEWAY).build()))
                    .isEqualTo(Status.INVALID);
        }

        assertThat(command(hive, GATEWAY, heartbeat(GATEWAY))).isEqualTo(Status.ACCEPTED);
        assertThat(ref(cluster, "a").call("")).isEqualTo("served");
    }

    @Test
    void onlyAGatewaysHeartbeatPassesALoadGateAndOnlyAGatewayLearnsOfDraining() {
        Security openToClients = Security.builder()
                .identity(HIVE)
                .trustStore(CLIENTS.trustStore())
                .build();
        var leaving = new CompletableFuture<Boolean>();
        var registered = new AtomicBoolean();
        Cluster slow = closing(gateway(gatewayServer("127.0.0.1:0").gate((frame, call) -> {
                    if (registered.get()) {
                        leaving.complete(true);
                        result(release);
                    }
                    return Verdict.accept();
                }))
                .start());
        Hive hive = join(hive(
                        slow,
                        server().security(openToClients)
                                .gate((frame, call) -> Verdict.refuse(Status.BUSY))
                                .servlet(answering("a", "")))
                .registrationInterval(Duration.ofHours(1)));
        Function<Identity, Frame> list = signer -> Frame.builder()
                .message(new Command.ListServlets(Optional.empty()))
                .sign(signer)
                .build();

        assertThat(command(hive, GATEWAY, heartbeat(GATEWAY))).isEqualTo(Status.ACCEPTED);
        assertThat(command(hive, ADA, heartbeat(ADA))).isEqualTo(Status.FORBIDDEN);
        registered.set(true);
        var closed = CompletableFuture.runAsync(hive::close);
        result(leaving);
        assertThat(command(hive, GATEWAY, list.apply(GATEWAY))).isEqualTo(Status.UNAVAILABLE);
        assertThat(command(hive, ADA, list.apply(ADA))).isEqualTo(Status.FORBIDDEN);

        release.complete("");
        result(closed);
    }

    @Test
    void refusedOrLostChangeIsReportedAndHeals() {
        var verdict = new AtomicReference<>(Verdict.accept());
        Cluster picky = closing(gateway()
                .registrationPolicy((signer, address, servlets) -> verdict.get())
                .start());
        Hive hive = join(
                hive(picky, hiveServer(answering("a", ""), answering("b", ""))).singleServlet("a"));

        verdict.set(Verdict.refuse(Status.FORBIDDEN, "not now"));
        result(picky.activate(hive.server().address(), "b"));
        until(() -> hive.gateways().get(0).failure().orElse("").contains("not now"));
        assertThat(hive.gateways().get(0).isRegistered()).isFalse();
        assertThat(picky.routes()).doesNotContainKey("b");

        verdict.set(Verdict.accept());
        until(() -> picky.routes().keySet().equals(Set.of("b")));
    }

    @Test
    void hiveWithKeysNeverRegistersInCleartext() {
        AtomicInteger heard = new AtomicInteger();
        Server plain = start(server().gate((frame, call) -> Verdict.refuse(Status.BUSY, "" + heard.incrementAndGet()))
                .servlet(Servlet.echo()));
        Logs logs = closing(new Logs());
        Hive hive = closing(Hive.builder(hiveServer(answering("a", "")))
                .cluster(plain.address())
                .trustStore(GATEWAYS.trustStore())
                .start());

        until(() -> logs.text().split("Cannot register with gateway " + plain.address(), -1).length > 2);

        assertThat(hive.gateways().get(0).failure().orElseThrow()).contains("handshake");
        assertThat(heard).hasValue(0);
    }
}
