package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.clusterOf;
import static io.tightbeam.spring.colony.Colonies.hiveOf;
import static io.tightbeam.spring.colony.Colonies.registered;
import static io.tightbeam.spring.colony.Colonies.until;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.ServerCustomizer;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.internal.actuator.Parts;
import io.tightbeam.spring.internal.actuator.TightbeamEndpoint;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class ColonyMetersTest {
    private static Colonies colonies;

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
    }

    private static ApplicationContextRunner metered(ApplicationContextRunner app) {
        return app.withConfiguration(AutoConfigurations.of(
                ObservationAutoConfiguration.class,
                MetricsAutoConfiguration.class,
                SimpleMetricsExportAutoConfiguration.class));
    }

    /** Returns every label's values, but for those of the test's own client. */
    private static List<String> labels(ApplicationContext context) {
        return context.getBean(MeterRegistry.class).getMeters().stream()
                .map(Meter::getId)
                .filter(id ->
                        id.getName().startsWith("tightbeam.") && !id.getName().startsWith("tightbeam.client."))
                .flatMap(id -> id.getTags().stream())
                .map(tag -> tag.getValue())
                .distinct()
                .toList();
    }

    @Test
    void hiveCountsTheHeartbeatsOfAGatewayThatHasAnIdentityForItsColony() throws IOException {
        DevCa inside = DevCa.create("inside", Profile.DEFAULT);
        inside.write(colonies.directory.resolve("inside"));
        inside.issueTo(colonies.directory, "second");

        colonies.with(
                        colonies.gateway(),
                        "cluster.identity.certificate=@second.pem cluster.identity.private-key=@second.key")
                .run(gateway -> metered(colonies.with(
                                colonies.hive(gateway, Peers.class),
                                "trust-stores.colony.certificates=@ca.pem,@inside/ca.pem"))
                        .run(hive -> {
                            registered(hive);
                            MeterRegistry meters = hive.getBean(MeterRegistry.class);

                            assertThat(call(gateway, "peer", "")).isEqualTo("CN=second");
                            assertThat(meters.get("tightbeam.hive.heartbeats")
                                            .functionCounter()
                                            .count())
                                    .isPositive();
                            assertThat(meters.get("tightbeam.hive.heartbeat.age")
                                            .timeGauge()
                                            .value(TimeUnit.SECONDS))
                                    .isBetween(0.0, 60.0);
                        }));
    }

    @TightbeamServlet("peer")
    static class Peers {
        @Handler
        String peer(String text, Exchange exchange) {
            return exchange.peer()
                    .certificate()
                    .orElseThrow()
                    .getSubjectX500Principal()
                    .getName();
        }
    }

    @Test
    void namesThatCallersInventAndAddressesOfHivesAreNeverLabels() {
        metered(colonies.gateway())
                .run(gateway -> metered(colonies.hive(gateway)).run(hive -> {
                    String address = registered(hive);
                    call(gateway, "echo", "hi");
                    for (int i = 0; i < 20; i++) {
                        assertThat(refusal(gateway, "invented" + i, "")).startsWith("forbidden");
                        assertThat(refusal(hive, "invented" + i, "")).startsWith("not-found");
                    }
                    for (ApplicationContext end : List.of(gateway, hive)) {
                        assertThat(labels(end))
                                .contains("echo", "unknown")
                                .noneMatch(label -> label.contains("invented")
                                        || label.contains("127.0.0.1")
                                        || label.equals(address));
                    }
                }));
    }

    @Test
    void servletsThatAHiveOffersBecomeLabelsOnlyUpToACap() {
        List<String> names =
                IntStream.range(0, 520).mapToObj(i -> "offered" + i).toList();
        ServerCustomizer many = builder -> names.forEach(name -> builder.servlet(
                Servlet.builder(name, String.class, String.class).handle((text, exchange) -> text)));
        metered(colonies.gateway())
                .run(gateway -> colonies.hive(gateway)
                        .withBean(ServerCustomizer.class, () -> many)
                        .run(hive -> {
                            registered(hive);
                            names.forEach(name ->
                                    assertThat(call(gateway, name, name)).isEqualTo(name));
                            assertThat(labels(gateway))
                                    .filteredOn(names::contains)
                                    .hasSize(512);
                            assertThat(gateway.getBean(MeterRegistry.class)
                                            .get("tightbeam.server.calls")
                                            .tags("servlet", "unknown", "status", "accepted")
                                            .timer()
                                            .count())
                                    .isEqualTo(8);
                        }));
    }

    @Test
    void lostHiveCountsAsAnEvictionAndOneThatLeavesDoesNot() {
        metered(colonies.with(colonies.gateway(), "cluster.heartbeat.interval=100ms"))
                .run(gateway -> {
                    MeterRegistry meters = gateway.getBean(MeterRegistry.class);
                    colonies.hive(gateway).run(Colonies::registered);
                    colonies.with(colonies.hive(gateway), "hive.registration-interval=1m")
                            .run(hive -> {
                                registered(hive);
                                hiveOf(hive).server().close();
                                until(() -> meters.get("tightbeam.cluster.evictions")
                                                .tag("reason", "failed-heartbeats")
                                                .functionCounter()
                                                .count()
                                        == 1);
                            });
                    assertThat(clusterOf(gateway).hives()).isEmpty();
                    until(() -> meters.get("tightbeam.cluster.heartbeat.failures")
                                    .functionCounter()
                                    .count()
                            >= 3);
                    assertThat(new TightbeamEndpoint(gateway.getBean(Parts.class)).report())
                            .containsEntry("evictions", 1L);
                });
    }
}
