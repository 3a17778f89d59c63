package io.tightbeam.spring.keys;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.echoing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.autoconfigure.TightbeamEndpointAutoConfiguration;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.spring.testing.Logs;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.actuate.context.properties.ConfigurationPropertiesReportEndpoint;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.actuate.env.EnvironmentEndpoint;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.FileSystemResource;
import tools.jackson.databind.json.JsonMapper;

class KeyMistakesTest {
    @TempDir
    static Path directory;

    static KeyFiles keys;
    static String keyLine;

    @BeforeAll
    static void makeKeys() throws Exception {
        keys = new KeyFiles(directory, Profile.DEFAULT);
        keys.writePkcs12("bank", "open-sesame");
        keys.writeExpired();
        keyLine = keys.text("bank.key").lines().toList().get(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            identity.private-key=@bank.p12 identity.password=guess  | does not open @bank.p12 | tightbeam.identity.certificate, .private-key, .password
            identity.private-key=@ada.key                           | @bank.pem and @ada.key | Use the key that this certificate was issued for
            identity.certificate=@old.pem identity.private-key=@old.key | @old.key: 'CN=old' expired | Renew it
            identity.private-key=@absent.key                        | @absent.key does not exist | tightbeam.identity
            identity.private-key=classpath:absent                   | classpath:absent does not exist | tightbeam.identity
            identity.bundle=absent                                  | No SSL bundle is named 'absent' | tightbeam.identity.bundle
            identity.pkcs11.pin=1                                   | both a pkcs11 token and | Remove one
            identity.retired[0].password=x                          | has no key | tightbeam.identity.retired[0]
            profile=high                                            | @bank.key: 'CN=bank' has a key of secp256k1 | tightbeam.profile
            profile=hihg                                            | No profile is named 'hihg' | Correct tightbeam.profile
            accepted-profiles=low                                   | No profile is named 'low' | tightbeam.accepted-profiles
            clients.self.profile=high                               | @ada.key | tightbeam.clients.self.identity
            profiles.high.digest=SHA-512                            | name of a built-in | Rename
            profiles.own.digest=P-256                               | P-256 is not one of [SHA-256 | tightbeam.profiles.own.digest
            profiles.own.kem=X25519                                 | ML-KEM-768 | tightbeam.profiles.own.kem
            denied-algorithms=MD5                                   | 'MD5' is not one of | tightbeam.denied-algorithms
            denied-algorithms=SHA3-256                              | which is denied | tightbeam.denied-algorithms
            server.trust-store=parnters                             | the trust stores are [partners] | tightbeam.server.trust-store
            clients.self.signer-trust-store=x                       | No trust store is named 'x' | tightbeam.clients.self.signer-trust-store
            trust-stores.empty.ocsp=false                           | would trust nobody | tightbeam.trust-stores.empty
            trust-stores.partners.certificates=@ca.key              | @ca.key holds no certificate | tightbeam.trust-stores.partners
            trust-stores.partners.ocsp-responder=ldap://x           | must begin with http | tightbeam.trust-stores.partners.ocsp-responder
            trust-stores.partners.revocation-timeout=1h             | 1 minute | tightbeam.trust-stores.partners.revocation-timeout
            client.recipient=@old.pem                               | expired | tightbeam.clients.self.recipient
            reload-interval=0s                                      | at least 1ms | tightbeam.reload-interval
            server.trust-store=                                     | Servlet 'payments' receives Payment | Set tightbeam.server.trust-store to one of [partners]
            identity.certificate= identity.private-key=             | which demands encryption | Set tightbeam.identity.certificate and .private-key
            """)
    void mistakeIsReportedWithItsFileOrPropertyAndTheFix(String setting, String problem, String fix) {
        assertReports(keys.bank(setting), problem.replace("@", directory + "/"), fix);
    }

    @Test
    void failureInTheApplicationsOwnBeanIsReportedToo() {
        assertReports(keys.keyless().withBean(Identity.class, () -> keys.identity("old")), "old.pem", "Renew it.");
    }

    @org.springframework.context.annotation.Profile("paying")
    @TightbeamClient(name = "bank", servlet = "payments")
    interface Bank {
        KeyFiles.Receipt pay(KeyFiles.Payment payment);
    }

    @AutoConfigurationPackage
    static class Scanned {}

    @Test
    void clientInterfaceThatLacksKeysStopsStartUp() {
        ApplicationContextRunner app = keys.with(
                Apps.lazily(app(Scanned.class)), "spring.profiles.active=paying clients.bank.address=inprocess:none");
        assertReports(
                app, "Client 'bank' sends Payment, which demands a signature", "Set tightbeam.identity.certificate");
        app = keys.with(
                app,
                "identity.certificate=@ada.pem identity.private-key=@ada.key trust-stores.partners.certificates=@ca.pem");
        assertReports(app, "receives Receipt", "Set tightbeam.clients.bank.trust-store to one of [partners]");
        app = keys.with(app, "clients.bank.trust-store=partners");
        assertReports(app, "demands encryption", "Set tightbeam.clients.bank.recipient");
        keys.with(app, "client.recipient=@bank.pem")
                .run(context -> assertThat(context).hasSingleBean(Bank.class));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "identity.private-key=%s",
                "identity.private-key=-----BEGIN PRIVATE KEY-----\n%s\n",
                "identity.certificate=%s!",
                "identity.private-key=base64:%s",
                "identity=%s",
                "identity.key-agreement=%s",
                "identity.bundle=%s",
                "identity.retired=%s",
                "identity.retired[0].privat-key=%s",
                "identity.retired[1].private-key=%s",
                "identity.privat-key=%s",
                "identity.pkcs11=%s",
                "client.identity=%s",
                "clients.self.identity.key-agreement=%s",
                "clients.self.shared-key=%s",
                "shared-keys=%s",
                "shared-keys.a=%s",
                "integrity-salt=%s",
                "trust-stores.partners=%s",
                "identity.bundle=b spring.ssl.bundle.pem.b.keystore.certificate=@bank.pem spring.ssl.bundle.pem.b.keystore.private-key=%s"
            })
    void misplacedOrMalformedSecretIsNeverQuoted(String setting) {
        try (Logs logs = new Logs()) {
            keys.with(
                            echoing().withConfiguration(AutoConfigurations.of(SslAutoConfiguration.class)),
                            setting.formatted(keyLine))
                    .run(context -> {
                        StringWriter trace = new StringWriter();
                        context.getStartupFailure().printStackTrace(new PrintWriter(trace));
                        assertThat(Apps.report(context.getStartupFailure()) + trace + logs.lines())
                                .contains("tightbeam.")
                                .doesNotContain(keyLine.substring(30));
                    });
        }
    }

    @Test
    void yamlErrorInAnInlineKeyIsReportedByLineAlone() throws IOException {
        Path yaml = Files.writeString(
                directory.resolve("bad.yaml"),
                "tightbeam:\n  identity:\n    private-key: |\n      -----BEGIN PRIVATE KEY-----\n" + keyLine
                        + "\nserver: x\n");
        Throwable failure =
                catchThrowable(() -> new YamlPropertySourceLoader().load("bad", new FileSystemResource(yaml)));
        assertThat(failure).hasMessageContaining(keyLine.substring(0, 20));
        assertThat(Apps.report(failure)).contains("line 5").doesNotContain(keyLine.substring(0, 20));
    }

    @Test
    void endpointsThatShowValuesStillHideSecrets() throws IOException {
        String shared =
                Base64.getEncoder().encodeToString(SharedKey.generate("a").insecureBytes());
        String salt = HexFormat.of().formatHex(SharedKey.generate("b").insecureBytes());
        keys.bank(
                        "identity.private-key=" + keys.text("bank.key"),
                        "shared-keys.team=${TEAM} integrity-salt=" + salt,
                        "client.identity.private-key=@bank.p12 client.identity.certificate= client.identity.password=open-sesame",
                        "trust-stores.partners.password=tr-pw identity.retired[0].certificate=@bank.p12 identity.retired[0].password=open-sesame")
                .withPropertyValues("TEAM=" + shared, "command=java --tightbeam.trust-stores.partners.password=tr-pw")
                .withConfiguration(AutoConfigurations.of(TightbeamEndpointAutoConfiguration.class))
                .run(context -> {
                    var functions =
                            context.getBeansOfType(SanitizingFunction.class).values();
                    var beans = new ConfigurationPropertiesReportEndpoint(functions, Show.ALWAYS);
                    beans.setApplicationContext(context);
                    var environment = new EnvironmentEndpoint(context.getEnvironment(), functions, Show.ALWAYS);
                    TightbeamProperties properties = context.getBean(TightbeamProperties.class);
                    String[] secrets = {keyLine, shared, salt, "open-sesame", "tr-pw"};
                    for (Object shown : List.of(beans.configurationProperties(), environment.environment(null))) {
                        assertThat(JsonMapper.shared().writeValueAsString(shown))
                                .contains("partners", "file:" + directory + "/bank.pem")
                                .doesNotContain(secrets);
                    }
                    assertThat(List.of(
                                            properties,
                                            properties.identity(),
                                            properties.identity().retired(),
                                            properties.identity().pair(),
                                            properties.trustStores(),
                                            properties.clients(),
                                            context.getBean(Setup.class))
                                    .toString())
                            .doesNotContain(secrets);
                });
    }
}
