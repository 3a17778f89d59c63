package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.clusterOf;
import static io.tightbeam.spring.colony.Colonies.hiveOf;
import static io.tightbeam.spring.colony.Colonies.registered;
import static io.tightbeam.spring.colony.Colonies.until;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.pass;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cluster.ClusterListener;
import io.tightbeam.cluster.RegisteredHive;
import io.tightbeam.cluster.RegistrationPolicy;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.MessageRouter;
import io.tightbeam.servlet.LoadBalancer;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamColony;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.autoconfigure.TightbeamSecurityAutoConfiguration;
import io.tightbeam.spring.colony.Colonies.Broken;
import io.tightbeam.spring.colony.Colonies.Slow;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.core.context.SecurityContextHolder;

class ColonyLifecycleTest {
    private static Colonies colonies;

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
    }

    private static String health(ApplicationContext context) {
        return context.getBean("tightbeamHealthIndicator", HealthIndicator.class)
                .health()
                .getStatus()
                .getCode();
    }

    @Test
    void hiveWithoutServletsServesEchoThroughAGatewayWithoutAny() {
        Apps.lazily(colonies.gateway())
                .run(gateway -> Apps.lazily(colonies.hive(gateway)).run(hive -> {
                    String address = registered(hive);
                    assertThat(call(gateway, "echo", "hello")).isEqualTo("hello");
                    String spawned = clusterOf(gateway).spawn(address, "echo").join();
                    assertThat(clusterOf(gateway).list(address).join())
                            .hasSize(2)
                            .contains(spawned);
                    assertThat(hive.getBean(TightbeamColony.class).cluster()).isEmpty();
                }));
    }

    @ParameterizedTest
    @ValueSource(strings = {"hive", "gateway"})
    void closingMemberIsNotReadyWhileItsLastCallFinishesAndAHiveDeregistersFirst(String which) {
        colonies.gateway()
                .run(gateway -> colonies.hive(gateway, Slow.class).run(hive -> {
                    registered(hive);
                    ConfigurableApplicationContext closing = which.equals("hive") ? hive : gateway;
                    assertThat(health(closing)).isEqualTo("UP");
                    Slow slow = hive.getBean(Slow.class);
                    CompletableFuture<String> reply = Slow.send(gateway, "last");
                    pass(slow.entered);

                    CompletableFuture<Void> closed =
                            CompletableFuture.runAsync(closing::close, task -> new Thread(task).start());
                    until(() -> health(closing).equals("OUT_OF_SERVICE"));
                    until(() -> clusterOf(gateway).hives().isEmpty() == which.equals("hive"));
                    assertThat(closed).isNotDone();
                    slow.release.countDown();
                    assertThat(reply.join()).isEqualTo("last");
                    closed.join();
                }));
    }

    @Test
    void hiveThatTrustsCallersOnlyAsSignersTakesTheirFramesThroughAGatewayAlone() {
        colonies.gateway()
                .run(gateway -> colonies.with(
                                colonies.hive(gateway), "server.trust-store= server.signer-trust-store=callers")
                        .run(hive -> {
                            registered(hive);
                            assertThat(call(gateway, "echo", Colonies.signed(gateway, "relayed")))
                                    .isEqualTo("relayed");
                            assertThat(refusal(hive, "echo", "direct")).startsWith("unauthorized");
                        }));
    }

    @Test
    void restartedHiveRegistersAgainAndStillRefusesAFrameItHandled() {
        colonies.gateway()
                .run(gateway -> colonies.hive(gateway).run(hive -> {
                    registered(hive);
                    Frame signed = Colonies.signed(gateway, "once");
                    assertThat(call(gateway, "echo", signed)).isEqualTo("once");
                    hive.restart();
                    registered(hive);
                    assertThat(refusal(gateway, "echo", signed)).contains("handled before");
                }));
    }

    @Test
    void singleServletHiveChangesOnCommand() {
        colonies.gateway()
                .run(gateway -> colonies.with(colonies.hive(gateway, Broken.class), "hive.single-servlet=broken")
                        .withBean(Servlet.class, Servlet::echo)
                        .run(hive -> {
                            String address = registered(hive);
                            assertThat(clusterOf(gateway).routes()).containsOnlyKeys("broken");
                            clusterOf(gateway).activate(address, "echo").join();
                            until(() -> clusterOf(gateway).routes().keySet().equals(Set.of("echo")));
                        }));
    }

    @Test
    void beansJudgeRegistrationsHearHeartbeatsBalanceAndRoute() {
        AtomicBoolean admit = new AtomicBoolean();
        CountDownLatch heartbeat = new CountDownLatch(1);
        Set<String> balanced = ConcurrentHashMap.newKeySet();
        ClusterListener listener = new ClusterListener() {
            @Override
            public void onHeartbeat(RegisteredHive hive, Duration latency, Optional<CallException> failure) {
                heartbeat.countDown();
            }
        };
        LoadBalancer balancer = candidates -> {
            candidates.forEach(each -> balanced.add(each.name()));
            return 0;
        };
        colonies.gateway()
                .withBean(
                        RegistrationPolicy.class,
                        () -> (signer, address, servlets) ->
                                admit.get() ? Verdict.accept() : Verdict.refuse(Status.FORBIDDEN, "Not yet"))
                .withBean(ClusterListener.class, () -> listener)
                .withBean(LoadBalancer.class, () -> balancer)
                .run(gateway -> colonies.with(colonies.hive(gateway, Broken.class), "hive.scaling.min-instances=2")
                        .withBean(Servlet.class, Servlet::echo)
                        .withBean(MessageRouter.class, () -> (named, frame) -> "echo")
                        .withBean(LoadBalancer.class, () -> balancer)
                        .run(hive -> {
                            until(() -> hiveOf(hive)
                                    .gateways()
                                    .get(0)
                                    .failure()
                                    .orElse("")
                                    .contains("Not yet"));
                            assertThat(health(hive)).isEqualTo("OUT_OF_SERVICE");
                            admit.set(true);
                            String address = registered(hive);
                            pass(heartbeat);
                            assertThat(call(gateway, "broken", "rerouted")).isEqualTo("rerouted");
                            assertThat(balanced)
                                    .as("one hive and two instances")
                                    .hasSize(3)
                                    .contains(address);
                        }));
    }

    @TightbeamServlet("who")
    static class Who {
        @Handler
        String who(String text) {
            return SecurityContextHolder.getContext().getAuthentication().getName();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "server.trust-store=callers, anonymousUser",
        "server.authenticate-peers=true, ada",
        "server.trust-store=both, anonymousUser",
        "server.trust-store=both server.authenticate-peers=true, ada"
    })
    void unsignedCallNeverRunsAsTheGatewayThatRelayedIt(String settings, String direct) {
        colonies.gateway()
                .run(gateway -> colonies.with(
                                colonies.hive(gateway, Who.class),
                                "trust-stores.both.certificates=@ca.pem,@callers/ca.pem",
                                settings)
                        .withConfiguration(AutoConfigurations.of(TightbeamSecurityAutoConfiguration.class))
                        .run(hive -> {
                            registered(hive);
                            assertThat(call(gateway, "who", "")).isEqualTo("anonymousUser");
                            assertThat(call(gateway, "who", Colonies.signed(gateway, "")))
                                    .isEqualTo("ada");
                            assertThat(call(hive, "who", "")).isEqualTo(direct);
                        }));
    }

    @Test
    void oneFileWithOneTrustStoreServesBothEnds() throws IOException {
        String[] shared = {
            "server.trust-store=colony server.client-auth=need server.handshake=ecies cluster.trust-store=colony",
            "client.identity.certificate=@hive.pem client.identity.private-key=@hive.key hive.trust-store=colony"
        };
        int port = Colonies.freePort();
        String clusters = "hive.clusters=127.0.0.1:" + port;
        colonies.with(
                        colonies.with(colonies.member("gateway"), shared),
                        clusters,
                        "cluster.enabled=true server.port=" + port)
                .run(gateway -> colonies.with(colonies.with(colonies.member("hive"), shared), clusters)
                        .run(hive -> {
                            registered(hive);
                            assertThat(template(gateway).call("self", "echo", "hi", String.class))
                                    .isEqualTo("hi");
                        }));
    }
}
