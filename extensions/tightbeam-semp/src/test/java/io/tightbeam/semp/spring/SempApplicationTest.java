package io.tightbeam.semp.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.crypto.internal.trust.CertificateDraft;
import io.tightbeam.crypto.internal.trust.CertificateSigner;
import io.tightbeam.crypto.internal.trust.Validity;
import io.tightbeam.semp.Fixture;
import io.tightbeam.semp.tempus.TempusIdentity;
import io.tightbeam.semp.trust.Allowlist;
import io.tightbeam.semp.trust.Permissions;
import io.tightbeam.semp.trust.TrustClient;
import io.tightbeam.semp.trust.TrustFunction;
import io.tightbeam.semp.trust.TrustPolicy;
import io.tightbeam.semp.trust.TrustServer;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamColony;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration;
import io.tightbeam.spring.internal.server.RunningColony;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ServletRef;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Whole applications, configured in YAML as the manual shows. */
class SempApplicationTest extends Fixture {
    private static final DevCa CA = DevCa.create("nodes", Profile.STANDARD);
    private static final String KEYS = """
            spring.main: { banner-mode: "off", web-application-type: none }
            tightbeam:
              profile: standard
              reload-interval: 20ms
              identity: { certificate: "${keys}/bank.pem", private-key: "${keys}/bank.key" }
              trust-stores:
                nodes: { certificates: ["${keys}/ca.pem"] }
                long-lived: { certificates: ["${keys}/sentinel/tempus.pem", "${keys}/bridge/tempus.pem"] }
              server: { address: 127.0.0.1, port: 0, trust-store: nodes }
            ---
            """;

    @TempDir
    static Path keys;

    record Payment(String to, long cents) {}

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    static class Empty {}

    @TightbeamServlet("payments")
    static class Payments {
        @Handler
        Long pay(Payment payment) {
            return payment.cents();
        }
    }

    static class Sums {
        @TrustFunction(module = "math")
        long add(long one, long other) {
            return one + other;
        }
    }

    @BeforeAll
    static void writeKeys() throws IOException {
        CA.write(keys);
        for (String name : List.of("bank", "billing", "late")) {
            CA.issueTo(keys, name, "127.0.0.1");
        }
        Stream.of("sentinel", "bridge", "producer").map(keys::resolve).forEach(TempusIdentity::in);
    }

    private ConfigurableApplicationContext run(String yaml, Class<?>... beans) throws IOException {
        Path file = Files.writeString(Files.createTempFile(keys, "application", ".yml"), KEYS + yaml);
        return closing(new SpringApplicationBuilder(Empty.class)
                .sources(beans)
                .registerShutdownHook(false)
                .run("--keys=" + keys, "--spring.config.location=" + file.toUri(), "--logging.level.root=off"));
    }

    private static Security security(String name) {
        Identity identity = KeyLoader.create()
                .identity(KeySource.file(keys.resolve(name + ".pem")), KeySource.file(keys.resolve(name + ".key")));
        return Security.builder()
                .profile(Profile.STANDARD)
                .identity(identity)
                .trustStore(CA.trustStore())
                .build();
    }

    private static HttpResponse<String> http(ApplicationContext app, String method, String path) throws Exception {
        URI uri = URI.create(
                "http://127.0.0.1:" + app.getEnvironment().getProperty("local.server.port") + "/actuator/" + path);
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(uri)
                                .method(method, HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void servesFunctionsAndServletsGuardsTheServerAndLetsAnOperatorLiftAQuarantine() throws Exception {
        ApplicationContext bank = run("""
                spring.main.web-application-type: servlet
                server: { address: 127.0.0.1, port: 0 }
                management:
                  endpoints.web.exposure.include: semp
                  endpoint.semp.access: unrestricted
                tightbeam.semp:
                  suspicion-limit: 0
                  gate: true
                  allowlist:
                    billing: { certificate: "${keys}/billing.pem", permissions: [payments:*, math:add/2] }
                    late: { certificate: "file:${keys}/not-yet.pem", permissions: [math:add/2, typo] }
                  trust:
                    trust-store: nodes
                    server: { address: 127.0.0.1, port: 0, servlets: [payments], first-frame-timeout: 3s }
                """, Payments.class, Sums.class);
        TrustClient client = run("""
                tightbeam.semp.trust:
                  identity: { certificate: "${keys}/billing.pem", private-key: "${keys}/billing.key" }
                  trust-store: nodes
                  clients.the-bank.address: 127.0.0.1:%s
                """.formatted(bank.getEnvironment().getProperty("local.tightbeam.semp.trust.port")))
                .getBean(Semp.class)
                .trustClient("the-bank");
        ServletRef<Payment, Long> direct = closing(
                        Client.builder("127.0.0.1:" + bank.getEnvironment().getProperty("local.tightbeam.port"))
                                .security(security("billing"))
                                .build())
                .servlet("payments", Payment.class, Long.class);
        assertThat(client.call("math", "add", 1, 2).as(long.class)).isEqualTo(3);
        assertThat(client.call("payments", "call", new Payment("bob", 5)).as(long.class))
                .isEqualTo(5);
        assertThat(direct.call(new Payment("bob", 6))).isEqualTo(6);

        assertThatThrownBy(() -> client.call("math", "subtract", 1, 2)).isInstanceOf(CallException.class);
        assertThatThrownBy(() -> direct.call(new Payment("bob", 6))).hasMessage("forbidden");
        assertThat(http(bank, "GET", "semp").body())
                .contains("\"quarantined\":true", "\"permission_denied\":1", "math:add/2")
                .doesNotContain("late");
        MeterRegistry meters = bank.getBean(MeterRegistry.class);
        assertThat(meters.get("tightbeam.semp.quarantined").gauge().value()).isEqualTo(1);
        assertThat(meters.get("tightbeam.semp.trust.calls").functionCounter().count())
                .isEqualTo(2);
        assertThat(meters.get("tightbeam.semp.failures")
                        .tags("part", "trust", "reason", "permission_denied")
                        .functionCounter()
                        .count())
                .isEqualTo(1);

        assertThat(http(bank, "DELETE", "semp/nobody").statusCode()).isEqualTo(404);
        assertThat(http(bank, "DELETE", "semp/billing").statusCode()).isEqualTo(204);
        assertThat(client.call("math", "add", 2, 2).as(long.class)).isEqualTo(4);

        Files.writeString(
                keys.resolve("not-yet.pem"),
                Files.readString(keys.resolve("ca.pem")) + Files.readString(keys.resolve("late.pem")));
        TrustPolicy policy = bank.getBean(TrustPolicy.class);
        until(() -> policy.peers().size() == 2);
        assertThat(policy.peers().get(1).fingerprint())
                .isEqualTo(Allowlist.fingerprint(
                        security("late").identity().orElseThrow().certificate()));
        assertThat(policy.peers().get(1).permissions()).isEqualTo(Permissions.none());
    }

    @Test
    void aHiveFindsItsGatewayThroughASentinelThatIssuesTokens() throws Exception {
        ApplicationContext sentinel = run("""
                tightbeam.semp:
                  issuer:
                    enabled: true
                    identity: { certificate: "${keys}/producer/tempus.pem", private-key: "${keys}/producer/tempus.key" }
                    trust-stores: { edge: nodes, bridge: nodes }
                  tempus: { type: sentinel, address: 127.0.0.1, port: 0, identity-directory: "${keys}/sentinel", trust-store: long-lived }
                """);
        String member = """
                tightbeam.clients.issuer: { address: "127.0.0.1:%s", trust-store: nodes }
                tightbeam.semp.tempus:
                  address: 127.0.0.1
                  port: 0
                  sentinels: ["%s"]
                  trust-store: long-lived
                  issuer-client: issuer
                  stores.bridge.interval: 500ms
                """.formatted(
                        sentinel.getEnvironment().getProperty("local.tightbeam.port"),
                        sentinel.getBean(Semp.class).tempus().orElseThrow().address());
        ApplicationContext hive = run(member + """
                  type: edge
                tightbeam.hive: { enabled: true, trust-store: nodes }
                """, Payments.class);
        assertThat(hive.getBean(RunningColony.class).whyNotReady()).contains("The hive is registered with no gateway");
        ApplicationContext gateway = run(member + """
                  type: bridge
                  identity-directory: ${keys}/bridge
                tightbeam.cluster: { trust-store: nodes }
                """);

        until(() -> hive.getBean(RunningColony.class).whyNotReady().isEmpty());
        Client client = closing(Client.builder(hive.getBean(Semp.class)
                        .tempus()
                        .orElseThrow()
                        .gateways()
                        .get(0))
                .security(security("billing"))
                .build());
        assertThat(client.servlet("payments", Payment.class, Long.class).call(new Payment("bob", 9)))
                .isEqualTo(9);
        assertThat(gateway.getBean(TightbeamColony.class)
                        .cluster()
                        .orElseThrow()
                        .hives())
                .hasSize(1);
        assertThat(hive.getBean(MeterRegistry.class)
                        .get("tightbeam.semp.tempus.peers")
                        .tag("store", "bridge")
                        .gauge()
                        .value())
                .isEqualTo(1);
    }

    private static ApplicationContextRunner runner(String... properties) {
        return new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(TightbeamAutoConfiguration.class, SempAutoConfiguration.class))
                .withPropertyValues(Stream.of(properties)
                        .map(each -> each.startsWith("tightbeam") || each.startsWith("spring")
                                ? each
                                : "tightbeam.semp." + each)
                        .toArray(String[]::new));
    }

    @Test
    void startsNothingUnaskedAndYieldsToTheApplicationsPolicy() {
        TrustPolicy own = TrustPolicy.of(Allowlist.empty());
        runner().withBean(TrustPolicy.class, () -> own)
                .withClassLoader(new FilteredClassLoader("io.micrometer.core", "org.springframework.boot.actuate"))
                .run(context -> {
                    assertThat(context)
                            .doesNotHaveBean(GatePolicy.class)
                            .doesNotHaveBean(Servlet.class)
                            .doesNotHaveBean("tightbeamSempMeters");
                    assertThat(context.getBean(TrustPolicy.class)).isSameAs(own);
                    assertThat(context.getBean(Semp.class).trustServer()).isEmpty();
                    assertThat(context.getBean(Semp.class).tempus()).isEmpty();
                });
        runner("trust.server.enabled=false")
                .withBean(Sums.class)
                .run(context ->
                        assertThat(context.getBean(Semp.class).trustServer()).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"on", "yes", "1", "true "})
    void whateverBindsAsTrueTurnsTheGateOn(String value) {
        runner().withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addFirst(new SystemEnvironmentPropertySource(
                                "own-systemEnvironment",
                                Map.of(
                                        "TIGHTBEAM_SEMP_GATE", value,
                                        "TIGHTBEAM_SEMP_TEMPUS_TYPE", "",
                                        "TIGHTBEAM_SEMP_SUSPICIONLIMIT", "1",
                                        "TIGHTBEAM_SEMP_ALLOWLIST_BILLING_FINGERPRINT", "ab".repeat(64),
                                        "TIGHTBEAM_SEMP_ALLOWLIST_BILLING_PERMISSIONS", "a:*,b:f/1"))))
                .run(context -> {
                    assertThat(context).hasSingleBean(GatePolicy.class).doesNotHaveBean("tightbeamSempGateways");
                    assertThat(context.getBean(TrustPolicy.class).peers().get(0).permissions())
                            .isEqualTo(Permissions.of("a:*", "b:f/1"));
                });
    }

    @Test
    void aFingerprintMayRepeatTheCertificateBesideIt() {
        String fingerprint = Allowlist.fingerprint(
                security("billing").identity().orElseThrow().certificate());

        runner(
                        "allowlist.billing.certificate=" + keys.resolve("billing.pem"),
                        "allowlist.billing.fingerprint=" + fingerprint.toUpperCase(Locale.ROOT))
                .run(context ->
                        assertThat(context.getBean(TrustPolicy.class).peers()).hasSize(1));
    }

    @Test
    void aSelfSignedCertificateAndItsRenewalAreBothListed() throws IOException {
        ParsedPrivateKey key = ParsedPrivateKey.generate(KeyAlgorithm.ED25519);
        StringBuilder both = new StringBuilder();
        for (int days = 1; days <= 2; days++) {
            byte[] der = Certificates.encode(CertificateDraft.selfSigned(
                            "node",
                            key.publicKey(),
                            new Validity(Instant.EPOCH, Instant.now().plus(Duration.ofDays(days))))
                    .sign(new CertificateSigner(key, KeyAlgorithm.ED25519, DigestAlgorithm.SHA_512)));
            both.append(pem("CERTIFICATE", der));
        }

        runner("allowlist.node.certificate=" + Files.writeString(keys.resolve("renewed.pem"), both))
                .run(context ->
                        assertThat(context.getBean(TrustPolicy.class).peers()).hasSize(2));
    }

    interface Adder {
        @TrustFunction(module = "math")
        long add(long one, long other);
    }

    /** Stops in a later phase than the server, so only a known dependency keeps it running for the functions. */
    static class Pool implements SmartLifecycle {
        private final ObjectProvider<Semp> semp;
        private boolean running;
        boolean stoppedUnderTheServer;

        Pool(ObjectProvider<Semp> semp) {
            this.semp = semp;
        }

        @Override
        public void start() {
            running = true;
        }

        @Override
        public void stop() {
            running = false;
            stoppedUnderTheServer = semp.getObject().trustServer().isPresent();
        }

        @Override
        public boolean isRunning() {
            return running;
        }
    }

    @Lazy
    static class PooledSums extends Sums {
        PooledSums(Pool pool) {}
    }

    private static final String SERVING =
            "tightbeam.semp.trust: { trust-store: nodes, server: { address: 127.0.0.1, port: 0 } }";

    static class PlainAdder implements Adder {
        @Override
        public long add(long one, long other) {
            return one + other;
        }
    }

    @Test
    void anRsaBundleGivesTrustItsKeyAndItsTrustStore() throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance("RSA").generateKeyPair();
        X500Name name = new X500Name("CN=rsa");
        byte[] der = new JcaX509v3CertificateBuilder(
                        name,
                        BigInteger.ONE,
                        Date.from(Instant.EPOCH),
                        Date.from(Instant.now().plus(Duration.ofDays(1))),
                        name,
                        pair.getPublic())
                .addExtension(
                        Extension.subjectAlternativeName,
                        false,
                        new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1")))
                .build(new JcaContentSignerBuilder("SHA256withRSA").build(pair.getPrivate()))
                .getEncoded();
        Files.writeString(keys.resolve("rsa.pem"), pem("CERTIFICATE", der));
        Files.writeString(
                keys.resolve("rsa.key"), pem("PRIVATE KEY", pair.getPrivate().getEncoded()));
        String common = """
                spring.ssl.bundle.pem.rsa:
                  keystore: { certificate: "file:${keys}/rsa.pem", private-key: "file:${keys}/rsa.key" }
                  truststore.certificate: "file:${keys}/rsa.pem"
                tightbeam.semp:
                  allowlist.rsa: { certificate: "${keys}/rsa.pem", permissions: [any] }
                  trust.identity.bundle: rsa
                  trust.server: { address: 127.0.0.1, port: 0, first-frame-timeout: 100ms }
                """;
        String address = run(common, Sums.class)
                .getBean(Semp.class)
                .trustServer()
                .orElseThrow()
                .address();

        TrustClient client = run(common + "  trust.clients.bank.address: " + address)
                .getBean(Semp.class)
                .trustClient("bank");

        assertThat(client.call("math", "add", 1, 2).as(long.class)).isEqualTo(3);
    }

    private static String pem(String label, byte[] der) {
        return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                .formatted(label, Base64.getMimeEncoder().encodeToString(der), label);
    }

    @Test
    void aFunctionMayBeDeclaredOnAnInterface() throws IOException {
        assertThat(run(SERVING, PlainAdder.class)
                        .getBean(Semp.class)
                        .trustServer()
                        .map(TrustServer::functions))
                .contains(List.of("math:add/2"));
    }

    @Test
    void whatALazyFunctionUsesOutlastsTheServerAndARestartServesAgain() throws IOException {
        ConfigurableApplicationContext app = run(SERVING, Pool.class, PooledSums.class);

        app.stop();
        assertThat(app.getBean(Pool.class).stoppedUnderTheServer).isFalse();

        app.start();
        assertThat(app.getBean(Semp.class).trustServer().orElseThrow().port())
                .isEqualTo(app.getEnvironment().getProperty("local.tightbeam.semp.trust.port", int.class));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "trust.identity.privat-key=hunter2 | Unknown properties: tightbeam.semp.trust.identity.privat-key",
                "allowlist.a.permissions=any | tightbeam.semp.allowlist.a.certificate or .fingerprint",
                "allowlist.a.fingerprint=ab | tightbeam.semp.allowlist.a.fingerprint is not valid",
                "suspicion-limit=-1 | tightbeam.semp.suspicion-limit is not valid",
                "suspicion-limit=2.5 | tightbeam.semp.suspicion-limit is not a whole number",
                "trust.clients.a.address=a | tightbeam.semp.trust.clients.a.address is not valid",
                "trust.clients.a.address=a:1 | tightbeam.semp.trust.trust-store",
                "trust.server.servlets=a | runs no tightbeam server",
                "tempus.sentinels=a:1 | tightbeam.semp.tempus.type",
                "tempus.type=edge | tightbeam.semp.tempus.issuer-client",
                "issuer.enabled=true | tightbeam.semp.issuer.identity holds no Ed25519 key"
            })
    void aMistakeNamesItsProperty(String property, String advice) {
        runner(property)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining(advice)
                        .satisfies(failure -> assertThat(NestedExceptionUtils.getMostSpecificCause(failure))
                                .hasMessageNotContaining("hunter2")));
    }
}
