package io.tightbeam.spring.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.Profile;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.spring.testing.Apps;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

/** Settings as people really type and save them. */
class TypedSettingsTest {
    @TempDir
    static Path directory;

    static KeyFiles keys;

    @BeforeAll
    static void makeKeys() throws Exception {
        keys = new KeyFiles(directory, Profile.DEFAULT);
        keys.writePkcs12("bank", " 'sesame' ");
    }

    private static List<PropertySource<?>> load(byte[] yaml) throws IOException {
        return new YamlPropertySourceLoader().load("typed", new ByteArrayResource(yaml));
    }

    private static ApplicationContextRunner bankWith(PropertySource<?> source) {
        return keys.bank()
                .withInitializer(
                        context -> context.getEnvironment().getPropertySources().addFirst(source));
    }

    @ParameterizedTest
    @ValueSource(strings = {" %s\r\n", "\ufeff%s\u00a0", "\"%s\"", "“%s”"})
    void paddingAndQuotesGoFromEveryValueButAPassword(String form) {
        Map<String, Object> variables = new HashMap<>();
        Map.of(
                        "DIALECT",
                        "standard",
                        "SERVER_HANDSHAKE",
                        "cms",
                        "SERVER_DEFAULTSERVLET",
                        "payments",
                        "SERVER_MAXMESSAGESIZE",
                        "8MB",
                        "CLIENT_HANDSHAKE",
                        "cms",
                        "CLIENT_DEADLINE",
                        "77s",
                        "DENIEDALGORITHMS",
                        "SHA-384, SHA-512,",
                        "TRUSTSTORES_PARTNERS_REVOCATIONTIMEOUT",
                        "2s",
                        "IDENTITY_PRIVATEKEY",
                        directory + "/bank.p12")
                .forEach((name, value) -> variables.put("TIGHTBEAM_" + name, form.formatted(value)));
        variables.put("TIGHTBEAM_IDENTITY_PASSWORD", " 'sesame' ");

        bankWith(new SystemEnvironmentPropertySource("typed-systemEnvironment", variables))
                .run(context -> {
                    TightbeamProperties properties = context.getBean(TightbeamProperties.class);
                    assertThat(KeyFiles.pay(context).signer()).isEqualTo("CN=ada");
                    assertThat(properties.clients().get("self").deadline()).hasSeconds(77);
                    assertThat(properties.server().maxMessageSize().toMegabytes())
                            .isEqualTo(8);
                    assertThat(properties.deniedAlgorithms()).containsExactly("SHA-384", "SHA-512");
                });
    }

    @Test
    void commasBeforeAnInlineCertificateDoNotSplitItButThoseBetweenSourcesDo() throws IOException {
        String ca = keys.text("ca.pem");
        Map.of("subject=C = US, O = Acme, CN = test\n" + ca, 1, directory + "/bank.pem, " + ca, 2)
                .forEach((value, count) -> keys.bank("trust-stores.partners.certificates=" + value)
                        .run(context -> {
                            assertThat(KeyFiles.pay(context).signer()).isEqualTo("CN=ada");
                            assertThat(context.getBean(TightbeamProperties.class)
                                            .trustStores()
                                            .get("partners")
                                            .certificates())
                                    .hasSize(count);
                        }));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            client.deadline: 5                           | tightbeam.client.deadline is 5, which has no unit
            server.max-message-size: "16"                | tightbeam.server.max-message-size is 16, which has no unit
            server.idle-timeout: 5min                    | such as 500ms, 5s, 2m
            server.max-memory: 512Mi                     | tightbeam.server.max-memory is not a size
            identity.password: 012345                    | tightbeam.identity.password is text, but YAML has read it as a number
            server.default-servlet: no                   | tightbeam.server.default-servlet is text, but YAML has read it as a boolean
            identity.private-key: ${ABSENT_KEY}          | tightbeam.identity.private-key refers to ${ABSENT_KEY}, which is not set
            shared-keys.audit: ""                        | named 'audit' under tightbeam.shared-keys is empty
            client.server-name: [a, b]                   | tightbeam.client.server-name takes one text
            identity: { password:sesame }                | put a space after each colon
            identity: { password: open,sesame }          | one under tightbeam.identity (
            identity.password: {sesame}                  | one under tightbeam.identity.password (
            shared-keys: { a:sesame78901234567890123456789012345678901= } | put a space after the colon
            """)
    void slipIsReportedByNameAndWithoutTheSecret(String setting, String report) throws IOException {
        bankWith(load(("tightbeam." + setting).getBytes(UTF_8)).get(0)).run(context -> {
            StringWriter trace = new StringWriter();
            context.getStartupFailure().printStackTrace(new PrintWriter(trace));
            assertThat(Apps.report(context.getStartupFailure())).contains(report);
            assertThat(trace.toString()).doesNotContain("sesame");
        });
    }

    @Test
    void yamlInACodePageIsReportedAsSuch() {
        assertThat(Apps.report(catchThrowable(() -> load("# Café\na: b".getBytes(ISO_8859_1)))))
                .contains("is not UTF-8");
    }

    @Test
    void yamlErrorFarIntoAPassphraseDoesNotQuoteIt() {
        Throwable failure = catchThrowable(() ->
                load("password: so long that the parser has to cut its line short, open sesame: x".getBytes(UTF_8)));

        assertThat(failure).hasMessageContaining("sesame").hasMessageNotContaining("password");
        assertThat(Apps.report(failure)).contains("line 1").doesNotContain("sesame");
    }

    @ParameterizedTest
    @ValueSource(strings = {"~/state", "file:~", "/var/${ABSENT}"})
    void directoryThatOnlyAShellWouldExpandIsRefused(String given) {
        assertThatThrownBy(() -> new Section("tightbeam.speed").directory("directory", given))
                .hasMessageStartingWith("Property tightbeam.speed.directory is not valid");
    }
}
