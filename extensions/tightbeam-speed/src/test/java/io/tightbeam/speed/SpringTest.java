package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamServlet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

class SpringTest extends Nodes {
    private final List<ConfigurableApplicationContext> contexts = new ArrayList<>();

    @TightbeamServlet("greeter")
    static class Greeter {
        @Value("${greeting}")
        String greeting;

        @Handler
        String greet(String name) {
            return greeting + " " + name;
        }
    }

    @TightbeamClient(name = "bank", servlet = "greeter")
    interface Greetings {
        String greet(String name);
    }

    @EnableAutoConfiguration
    @Import(Greeter.class)
    static class Bank {
        @Bean
        SpeedService calculateTax() {
            return request -> request.get("amount", Long.class) * 18 / 100;
        }

        @Bean
        SpeedListener acknowledger(SpeedNode node) {
            return message -> node.send(message.sender(), "got " + message.text());
        }
    }

    @EnableAutoConfiguration
    static class Shop {}

    private ConfigurableApplicationContext run(Class<?> application, String... properties) {
        ConfigurableApplicationContext context = new SpringApplicationBuilder(application)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .registerShutdownHook(false)
                .properties("logging.level.root=off", "greeting=hello", "tightbeam.clients.bank.address=speed:bank")
                .properties(
                        Map.of("tightbeam.speed.directory", directory().toString(), "tightbeam.speed.key", KEY_TEXT))
                .run(Arrays.stream(properties).map(each -> "--" + each).toArray(String[]::new));
        contexts.add(0, context);
        return context;
    }

    private ConfigurableApplicationContext bank(String... more) {
        return run(
                Bank.class,
                Stream.concat(
                                Stream.of(
                                        "tightbeam.speed.node=bank",
                                        "tightbeam.speed.allow=shop, audit",
                                        "tightbeam.server.address=speed:bank"),
                                Stream.of(more))
                        .toArray(String[]::new));
    }

    @AfterEach
    void closeContexts() {
        contexts.forEach(ConfigurableApplicationContext::close);
    }

    @Test
    void propertiesAloneCarryAServletAndTwoDirectoriesNeverMeet() throws IOException {
        SpeedKey.generate().write(temporary.resolve("other.key"));
        String otherDirectory = "tightbeam.speed.directory=" + temporary.resolve("other");
        String otherKey = "tightbeam.speed.key=file:" + temporary.resolve("other.key");
        ConfigurableApplicationContext bank = bank();
        bank("greeting=hola", otherDirectory, otherKey);
        Greetings first = run(Shop.class, "tightbeam.speed.node=shop").getBean(Greetings.class);
        Greetings second = run(Shop.class, "tightbeam.speed.node=shop", otherDirectory, otherKey)
                .getBean(Greetings.class);

        assertThat(List.of(first.greet("ada"), second.greet("ada"))).containsExactly("hello ada", "hola ada");
        bank.stop();
        assertThatThrownBy(() -> first.greet("ada")).hasMessageContaining("'bank' is not online");
        assertThat(bank.getBean("speedHealthIndicator", HealthIndicator.class)
                        .health()
                        .getStatus())
                .hasToString("DOWN");
        bank.start();
        assertThat(first.greet("bob")).isEqualTo("hello bob");
    }

    @Test
    void beansServeAndListenWhileActuatorCountsAndHidesTheKey() throws IOException {
        ConfigurableApplicationContext bank = bank("tightbeam.speed.services.calculate-tax.allow=shop");
        SpeedNode shop = listening(node("shop").allow("bank"));

        assertThat(shop.call("bank", "calculateTax", Map.of("amount", 1000), Long.class))
                .isEqualTo(180);
        refusal(
                SpeedException.Code.ACCESS_DENIED,
                () -> start(node("audit")).call("bank", "calculateTax", null, Long.class));
        shop.send("bank", "order");
        assertThat(hear(1)).containsExactly("got order");
        put(inbox("bank").resolve("junk"), new byte[1]);
        until(() -> bank.getBean(MeterRegistry.class)
                        .get("tightbeam.speed.aside")
                        .tag("reason", "foreign")
                        .functionCounter()
                        .count()
                == 1);
        assertThat(bank.getBean("speedHealthIndicator", HealthIndicator.class)
                        .health()
                        .getStatus())
                .hasToString("UP");
        Sanitizer sanitizer =
                new Sanitizer(bank.getBeansOfType(SanitizingFunction.class).values());
        Map.of("TIGHTBEAM_SPEED_KEY", "overridden", "PLACEHOLDER_SOURCE", KEY_TEXT)
                .forEach((name, value) -> assertThat(sanitizer.sanitize(new SanitizableData(null, name, value), true))
                        .isEqualTo("******"));
        assertThat(sanitizer.sanitize(new SanitizableData(null, "tightbeam.speed.key", "file:k"), true))
                .isEqualTo("file:k");
    }

    @Test
    void nodeCanBeTurnedOff() {
        var context = run(
                Shop.class,
                "tightbeam.speed.node=shop",
                "tightbeam.speed.enabled=false",
                "tightbeam.clients.bank.address=localhost:7420");

        assertThat(context.getBeansOfType(SpeedNode.class)).isEmpty();
        assertThat(directory()).doesNotExist();
    }

    @Test
    void fractionForACountNamesItsPropertyAndFile(@TempDir Path settings) throws IOException {
        Path yaml =
                Files.writeString(settings.resolve("shop.yaml"), "tightbeam.speed: { node: shop, max-attempts: 2.5 }");

        assertThatThrownBy(() -> run(Shop.class, "spring.config.additional-location=" + yaml.toUri()))
                .rootCause()
                .hasMessageContainingAll("tightbeam.speed.max-attempts is not a whole number", "shop.yaml");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tightbeam.speed.alow=x                      | Unknown properties: tightbeam.speed.alow
            tightbeam.speed.lease=1ms                   | tightbeam.speed.lease is not valid
            tightbeam.speed.key=c2VjcmV0c2VjcmV0        | holds 12 bytes
            tightbeam.speed.directory=                  | needs tightbeam.speed.directory
            tightbeam.speed.services.tux.allow=shop     | names no SpeedService bean
            tightbeam.speed.enabled=false               | needs a SPEED node
            """)
    void mistakesNameTheirProperty(String property, String words) {
        assertThatThrownBy(() -> run(Shop.class, "tightbeam.speed.node=shop", property))
                .hasStackTraceContaining(words)
                .satisfies(failure -> assertThat(org.assertj.core.util.Throwables.getStackTrace(failure))
                        .doesNotContain("c2VjcmV0"));
    }

    @Test
    void emptyListClosesAServiceToAll() {
        bank("tightbeam.speed.services.calculate-tax.allow=");

        refusal(
                SpeedException.Code.ACCESS_DENIED,
                () -> start(node("shop")).call("bank", "calculateTax", Map.of("amount", 1), Long.class));
    }
}
