package io.tightbeam.spring.keys;

import static io.tightbeam.spring.keys.KeyFiles.PAYMENT;
import static io.tightbeam.spring.keys.KeyFiles.health;
import static io.tightbeam.spring.keys.KeyFiles.pay;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.frame.OpenedFrame;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

class ReloadTest {
    private static final ConditionFactory SOON =
            await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(20));

    @TempDir
    Path directory;

    KeyFiles keys;

    @BeforeEach
    void makeKeys() throws IOException {
        keys = new KeyFiles(directory, Profile.DEFAULT);
    }

    private void mount(String certificate, String key) throws IOException {
        keys.mount(Map.of("tls.crt", certificate + ".pem", "tls.key", key + ".key"));
    }

    private ApplicationContextRunner mounted() throws IOException {
        mount("bank", "bank");
        return keys.keyless(
                "reload-interval=20ms identity.certificate=@mount/tls.crt identity.private-key=@mount/tls.key");
    }

    private static String replySigner(ApplicationContext context) {
        return KeyFiles.subject(template(context)
                .call("self", "payments", PAYMENT, OpenedFrame.class)
                .provenance()
                .signer()
                .orElseThrow());
    }

    private static double gauge(ApplicationContext context, String meter, String name) {
        MeterRegistry meters = new SimpleMeterRegistry();
        context.getBean(MeterBinder.class).bindTo(meters);
        return meters.get("tightbeam.keys." + meter).tag("name", name).gauge().value();
    }

    @Test
    void identityAndRecipientFollowRepeatedSwaps() throws IOException {
        keys.with(mounted(), "client.recipient=@mount/tls.crt").run(context -> {
            for (int days : List.of(30, 60, 90)) {
                String name = "bank" + days;
                keys.ca.withLifetime(Duration.ofDays(days)).issueTo(directory, name, "127.0.0.1");
                mount(name, name);
                SOON.until(() -> health(context, "identity").containsValue("CN=" + name)
                        && health(context, "clients.self.recipient").containsValue("CN=" + name));
                assertThat(pay(context).signer()).isEqualTo("CN=ada");
                assertThat(replySigner(context)).isEqualTo("CN=" + name);
                assertThat(gauge(context, "expiry", "identity")).isBetween(days - 1.0, days + 0.0);
                assertThat(health(context, "identity")).containsEntry("daysLeft", days - 1L);
            }
        });
    }

    @Test
    void badReplacementLeavesTheOldPairInUseAndShows() throws IOException {
        keys.writeExpired();
        keys.ca.withProfile(Profile.HIGH).issueTo(directory, "high");
        mounted().run(context -> {
            for (String[] bad : new String[][] {
                {"bank", "ada", "does not belong"}, {"old", "old", "expired"}, {"high", "high", "P-384"}
            }) {
                mount(bad[0], bad[1]);
                SOON.until(() -> String.valueOf(health(context, "identity").get("reloadFailure"))
                        .contains(bad[2]));
                assertThat(replySigner(context)).isEqualTo("CN=bank");
                assertThat(gauge(context, "stale", "identity")).isOne();
                assertThat(context.getBean(HealthIndicator.class)
                                .health()
                                .getStatus()
                                .getCode())
                        .isEqualTo("UP");
            }
            mount("bank", "bank");
            SOON.until(() -> gauge(context, "stale", "identity") == 0);
        });
    }

    @Test
    void trustStoreFollowsRepeatedSwaps() throws IOException {
        keys.mount(Map.of("ca.crt", "ca.pem"));
        keys.bank(
                        "reload-interval=20ms server.signer-trust-store=signers trust-stores.signers.certificates=@mount/ca.crt")
                .run(context -> {
                    for (int round = 0; round < 2; round++) {
                        keys.mount(Map.of("ca.crt", "bank.pem"));
                        SOON.until(() -> health(context, "trust-stores.signers").containsValue("CN=bank"));
                        assertThat(refusal(() -> pay(context))).matches("(unauthorized|forbidden).*");
                        keys.mount(Map.of("ca.crt", "ca.pem"));
                        SOON.until(
                                () -> !health(context, "trust-stores.signers").containsValue("CN=bank"));
                        assertThat(pay(context).signer()).isEqualTo("CN=ada");
                    }
                });
    }

    static class OwnIdentity {
        static final AtomicReference<Identity> CURRENT = new AtomicReference<>();

        @Bean
        Reloadable<Identity> identity() {
            return Reloadable.onDemand("own", CURRENT::get);
        }
    }

    @Test
    void serverWhoseCertificateHasExpiredIsOutOfService() {
        OwnIdentity.CURRENT.set(keys.identity("bank"));
        keys.keyless().withUserConfiguration(OwnIdentity.class).run(context -> {
            assertThat(replySigner(context)).isEqualTo("CN=bank");
            Clock past = Clock.offset(Clock.systemUTC(), Duration.ofDays(-800));
            OwnIdentity.CURRENT.set(DevCa.create("past", Profile.DEFAULT, past).issue("old"));
            context.getBean(Reloadable.class).reload();
            assertThat(context.getBean(HealthIndicator.class)
                            .health()
                            .getStatus()
                            .getCode())
                    .isEqualTo("OUT_OF_SERVICE");
            assertThat(gauge(context, "expiry", "identity")).isNegative();
        });
    }
}
