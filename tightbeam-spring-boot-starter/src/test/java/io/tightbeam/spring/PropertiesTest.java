package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.lazily;
import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.spring.testing.Logs;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.RestartPolicy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class PropertiesTest {
    private static ApplicationContextRunner withVariables(ApplicationContextRunner app, Map<String, Object> variables) {
        return app.withInitializer(context -> context.getEnvironment()
                .getPropertySources()
                .addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)));
    }

    private static <T> T builderOf(ApplicationContextRunner app, Class<T> type) {
        List<Object> builders = new ArrayList<>();
        app.withBean(ServerCustomizer.class, () -> builders::add)
                .withBean(ClientCustomizer.class, () -> (name, builder) -> builders.add(builder))
                .run(context -> assertThat(context).hasNotFailed());
        return builders.stream()
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst()
                .orElseThrow();
    }

    private static void assertSameSettings(Object actual, Object expected) {
        assertThat(actual)
                .usingRecursiveComparison()
                .ignoringFields("replayStore", "threads", "servlets", "restart", "clock", "observations", "dialect")
                .isEqualTo(expected);
    }

    @Test
    void defaultsAreThoseOfCore() {
        ApplicationContextRunner app = echoing().withPropertyValues("tightbeam.clients.self.address=inprocess:a");
        assertSameSettings(builderOf(app, ServerBuilder.class), Server.builder("127.0.0.1:0"));
        assertSameSettings(
                builderOf(app, ClientBuilder.class),
                Client.builder("inprocess:a").name("self"));
    }

    private static final String LIMITS = "max-message-size=1MB max-cleartext-envelope=64KB max-encrypted-envelope=512KB"
            + " max-connection-memory=9MB keep-alive=1s keep-alive-timeout=2s stall-timeout=3s handshake=none"
            + " idle-timeout=4s max-connections=5 handshake-timeout=12s max-handshakes=13 ";

    private static final Limits EXPECTED = Limits.defaults()
            .withMaxMessageSize(1 << 20)
            .withMaxCleartextEnvelope(64 << 10)
            .withMaxEncryptedEnvelope(512 << 10)
            .withMaxConnectionMemory(9 << 20)
            .withKeepAlive(Duration.ofSeconds(1))
            .withKeepAliveTimeout(Duration.ofSeconds(2))
            .withStallTimeout(Duration.ofSeconds(3))
            .withHandshakeTimeout(Duration.ofSeconds(12))
            .withMaxHandshakes(13);

    private static String[] under(String prefix, String settings) {
        return Arrays.stream(settings.split(" "))
                .map(setting -> prefix + "." + setting)
                .toArray(String[]::new);
    }

    @Test
    void everyServerPropertyReachesTheBuilder() {
        String own =
                "address=localhost default-servlet=echo schema=true default-deadline=6s drain-timeout=7s max-memory=80MB max-threads=9 queue-capacity=10"
                        + " client-auth=want replay-window=14s max-lifetime=15s";
        assertSameSettings(
                builderOf(echoing().withPropertyValues(under("tightbeam.server", LIMITS + own)), ServerBuilder.class),
                Server.builder("localhost:0")
                        .limits(EXPECTED)
                        .handshake("none")
                        .idleTimeout(Duration.ofSeconds(4))
                        .maxConnections(5)
                        .defaultServlet("echo")
                        .schema(true)
                        .defaultDeadline(Duration.ofSeconds(6))
                        .drainTimeout(Duration.ofSeconds(7))
                        .maxMemory(80 << 20)
                        .maxThreads(9)
                        .queueCapacity(10)
                        .clientAuth(ClientAuth.WANT)
                        .replayWindow(Duration.ofSeconds(14))
                        .maxLifetime(Duration.ofSeconds(15)));
    }

    @Test
    void namedClientInheritsDefaultsPropertyByProperty() {
        String defaults =
                "address=inprocess:a deadline=6s connect-timeout=7s multiplexed=false gateway=true non-blocking=true restart.policy=exponential restart.max-retries=9";
        ApplicationContextRunner app = app().withPropertyValues(
                        under("tightbeam.clients.my-bank", "deadline=30s restart.delay=1s"))
                .withPropertyValues(under("tightbeam.client", LIMITS + defaults));
        ClientBuilder builder = builderOf(
                withVariables(
                        app,
                        Map.of("TIGHTBEAM_CLIENTS_MYBANK_MAXCONNECTIONS", "11", "TIGHTBEAM_CLIENT_DEADLINE", "1s")),
                ClientBuilder.class);
        assertSameSettings(
                builder,
                Client.builder("inprocess:a")
                        .name("my-bank")
                        .limits(EXPECTED)
                        .handshake("none")
                        .idleTimeout(Duration.ofSeconds(4))
                        .maxConnections(11)
                        .deadline(Duration.ofSeconds(30))
                        .connectTimeout(Duration.ofSeconds(7))
                        .multiplexed(false)
                        .gateway(true)
                        .nonBlocking(true));
        assertThat(builder)
                .extracting("restart")
                .isEqualTo(RestartPolicy.exponential(9, Duration.ofSeconds(1), Duration.ofSeconds(5)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            server.port=70000                   | server.port is not valid: port is 70000
            server.address=localhost:7420       | belongs in tightbeam.server.port
            server.address=not a host           | server.address is not valid
            server.address=0.0.0.0              | Set tightbeam.server.handshake=none
            server.handshake=rot13              | server.handshake is not valid
            server.default-servlet=absent       | server.default-servlet is not valid
            server.max-message-size=8GB         | server.max-message-size is not valid
            server.max-threads=0                | server.max-threads is not valid
            server.rate-limit.period=1s         | server.rate-limit is not valid: calls is not set
            dialect=klingon                     | tightbeam.dialect is not valid
            clients.self.dialect=klingon        | clients.self.dialect is not valid
            clients.self.address=localhost      | clients.self.address is not valid
            clients.self.address=a:${absent}    | clients.self.address is not valid
            clients.self.address=bank.invalid:1 | Set tightbeam.clients.self.handshake=none
            clients.self.restart.max-retries=2  | clients.self.restart is not valid: policy is not set
            clients.other.deadline=1s           | Set tightbeam.clients.other.address
            client.deadline=0s                  | tightbeam.client.deadline is not valid
            server.prot=1                       | Unknown properties: tightbeam.server.prot
            clients.self.dedline=1s             | tightbeam.clients.self has address, connect-timeout, deadline
            clients.bank.adress=localhost:1     | Unknown properties: tightbeam.clients.bank.adress
            servlets.echo.rate-limit.call=1     | Unknown properties: tightbeam.servlets.echo.rate-limit.call
            """)
    void badPropertyIsReportedByName(String property, String report) {
        assertReports(echoing().withPropertyValues("tightbeam." + property), report);
    }

    @Test
    void unknownPropertyIsReportedWithoutItsValue() {
        app().withPropertyValues("tightbeam.server.pasword=hunter2")
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining("pasword")
                        .satisfies(failure -> assertThat(NestedExceptionUtils.getRootCause(failure))
                                .hasMessageNotContaining("hunter2")));
    }

    @Test
    void portInUseNamesItsProperty() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            for (String property : List.of("tightbeam.server.port", "tightbeam.servlets.echo.port")) {
                assertReports(
                        echoing().withPropertyValues(property + "=" + taken.getLocalPort()),
                        "Cannot listen on 127.0.0.1:" + taken.getLocalPort(),
                        "change " + property);
            }
        }
    }

    @Test
    void kubernetesServiceVariablesAndEmptySectionsAreHarmless() {
        Map<String, Object> links = Map.of(
                "TIGHTBEAM_PORT", "tcp://10.0.0.1:7420",
                "TIGHTBEAM_SERVICE_HOST", "10.0.0.1",
                "TIGHTBEAM_SERVER_PORT", "tcp://10.0.0.2:7420",
                "TIGHTBEAM_SERVER_PORT_7420_TCP_PORT", "7420",
                "TIGHTBEAM_WORKERS_PORT", "tcp://10.0.0.3:7420");
        ApplicationContextRunner app =
                echoing().withPropertyValues("tightbeam.servlets=", "tightbeam.client=", "tightbeam.server.handshake=");
        assertSameSettings(builderOf(withVariables(app, links), ServerBuilder.class), Server.builder("127.0.0.1:0"));
    }

    @ConfigurationProperties("tightbeam.extension")
    record Extension(String mode) {}

    @EnableConfigurationProperties(Extension.class)
    static class WithExtension {}

    @Test
    void propertiesThatNothingClaimsOnlyWarn() {
        try (Logs logs = new Logs()) {
            lazily(echoing(WithExtension.class))
                    .withPropertyValues(under(
                            "tightbeam", "extension.mode=on sever.port=1 servlets.ecko.port=0 workers.none.timeout=1s"))
                    .run(context ->
                            assertThat(context.getBean(Extension.class).mode()).isEqualTo("on"));
            assertThat(String.join("\n", logs.lines()))
                    .contains(
                            "WARN Property tightbeam.sever.port",
                            "tightbeam.servlets.ecko have no effect",
                            "tightbeam.workers.none have no effect")
                    .doesNotContain("tightbeam.extension", "tightbeam.server.port");
        }
    }

    @Test
    void ideMetadataDescribesEveryPropertyAndGivesDefaults() throws IOException {
        DocumentContext metadata =
                JsonPath.parse(Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")));
        assertThat(metadata.<List<Object>>read("$.properties[?(@.name == 'tightbeam.server.port')].defaultValue"))
                .containsExactly(7420);
        assertThat(metadata.<List<Object>>read("$.properties[?(@.name == 'tightbeam.server.address')].defaultValue"))
                .containsExactly("127.0.0.1");
        assertThat(metadata.<List<Object>>read(
                        "$.properties[?(@.name == 'tightbeam.client.restart.delay')].defaultValue"))
                .containsExactly("100ms");
        assertThat(metadata.<List<Object>>read("$.properties[?(!@.description)].name"))
                .isEmpty();
    }
}
