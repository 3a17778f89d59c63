package io.tightbeam.spring.keys;

import static io.tightbeam.spring.keys.KeyFiles.health;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class TlsBundleTest {
    private static final String TLS = "identity.bundle=web server.handshake=tls client.handshake=tls";
    private static final Instant LATER = Instant.now().plus(Duration.ofDays(10));

    @TempDir
    static Path directory;

    static KeyFiles keys;

    @BeforeAll
    static void makeKeys() throws Exception {
        keys = new KeyFiles(directory, Profile.STANDARD);
        keys.writeRsa("rsa", LATER);
        keys.writeRsa("next", LATER);
        keys.writeRsa("stale", Instant.now().minusSeconds(60));
    }

    private static String bundle(String certificate, String key) {
        return "spring.ssl.bundle.pem.web.keystore.certificate=@%s.pem spring.ssl.bundle.pem.web.keystore.private-key=@%s.key"
                        .formatted(certificate, key)
                + " spring.ssl.bundle.pem.web.truststore.certificate=@ca.pem";
    }

    private static ApplicationContextRunner peers(String... settings) {
        return keys.with(
                serving(KeyFiles.Peers.class).withConfiguration(AutoConfigurations.of(SslAutoConfiguration.class)),
                settings);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa", "bank"})
    void bundleAloneGivesMutualTls(String name) {
        peers(TLS, bundle(name, name))
                .run(context -> assertThat(call(context, "peer", "")).isEqualTo("CN=" + name));
    }

    @Test
    void bundleServesTlsWhileAnIdentitySignsAndDecrypts() {
        keys.bank(TLS, "profile=standard", bundle("rsa", "rsa")).run(context -> {
            assertThat(KeyFiles.pay(context).signer()).isEqualTo("CN=ada");
            assertThat(health(context, "identity.bundle")).containsEntry("subject", "CN=rsa");
        });
    }

    @Test
    void namedTrustStoreReplacesTheBundlesAndMayItselfComeFromOne() {
        peers(TLS, bundle("rsa", "rsa"), "trust-stores.one.certificates=@ada.pem client.trust-store=one")
                .run(context -> assertThat(refusal(context, "peer", "")).contains("CN=rsa"));
        peers(
                        TLS,
                        bundle("rsa", "rsa"),
                        "trust-stores.one.certificates=@ada.pem client.trust-store=one trust-stores.one.bundle=web")
                .run(context -> assertThat(call(context, "peer", "")).isEqualTo("CN=rsa"));
    }

    @Test
    void unusableBundleStopsStartUp() {
        assertReports(peers(TLS, bundle("rsa", "next")), "SSL bundle 'web'", "does not belong to 'CN=rsa'");
        assertReports(peers(TLS, bundle("stale", "stale")), "'CN=stale' is valid only", "Renew it");
        assertReports(peers(TLS, bundle("bank", "bank"), "profile=high"), "has a key of P-256", "tightbeam.profile");
        assertReports(peers("identity.bundle=web", bundle("rsa", "rsa")), "can serve only TLS", ".handshake=tls");
        assertReports(
                keys.keyless(TLS, "profile=standard", bundle("rsa", "rsa")), "demands encryption", "serves TLS alone");
    }

    @Test
    void bundleFollowsSwapsOfItsFiles() throws IOException {
        keys.mount(Map.of("tls.pem", "rsa.pem", "tls.key", "rsa.key"));
        peers(
                        TLS,
                        bundle("mount/tls", "mount/tls"),
                        "spring.ssl.bundle.pem.web.reload-on-update=true spring.ssl.bundle.watch.file.quiet-period=50ms")
                .run(context -> {
                    for (String name : List.of("next", "rsa")) {
                        keys.mount(Map.of("tls.pem", name + ".pem", "tls.key", name + ".key"));
                        await().atMost(Duration.ofSeconds(60))
                                .until(() -> health(context, "identity.bundle").containsValue("CN=" + name));
                        context.restart();
                        assertThat(call(context, "peer", "")).isEqualTo("CN=" + name);
                    }
                    keys.mount(Map.of("tls.pem", "next.pem", "tls.key", "rsa.key"));
                    await().atMost(Duration.ofSeconds(60))
                            .until(() -> health(context, "identity.bundle").containsKey("reloadFailure"));
                    context.restart();
                    assertThat(call(context, "peer", "")).isEqualTo("CN=rsa");
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa", "next"})
    void aliasChoosesTheKeyOfAClientAsItDoesAServers(String alias) throws Exception {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        for (String name : List.of("rsa", "next")) {
            store.setKeyEntry(
                    name,
                    KeyLoader.create().privateKey(KeySource.file(directory.resolve(name + ".key"))),
                    "secret".toCharArray(),
                    KeyLoader.create()
                            .certificates(KeySource.file(directory.resolve(name + ".pem")))
                            .toArray(X509Certificate[]::new));
        }
        try (OutputStream out = Files.newOutputStream(directory.resolve("two.jks"))) {
            store.store(out, "secret".toCharArray());
        }

        peers(
                        TLS,
                        "trust-stores.ca.certificates=@ca.pem server.trust-store=ca client.trust-store=ca",
                        "spring.ssl.bundle.jks.web.keystore.location=@two.jks spring.ssl.bundle.jks.web.keystore.password=secret",
                        "spring.ssl.bundle.jks.web.key.alias=" + alias)
                .run(context -> assertThat(call(context, "peer", "")).isEqualTo("CN=" + alias));
    }
}
