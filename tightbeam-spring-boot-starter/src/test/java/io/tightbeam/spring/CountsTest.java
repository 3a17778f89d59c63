package io.tightbeam.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.spring.internal.properties.BindingRules;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.spring.testing.Apps;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.FileSystemResource;

/** An integer property is the number that was written, or stops start-up. */
class CountsTest {
    private static final String CONNECTIONS = "tightbeam.server.max-connections";

    @TempDir
    Path directory;

    private PropertySource<?> file(String name, String text) throws IOException {
        PropertySourceLoader loader =
                name.endsWith("yaml") ? new YamlPropertySourceLoader() : new PropertiesPropertySourceLoader();
        return loader.load(name, new FileSystemResource(Files.writeString(directory.resolve(name), text)))
                .get(0);
    }

    private static TightbeamProperties bind(PropertySource<?> source) {
        StandardEnvironment environment = new StandardEnvironment();
        environment.getPropertySources().addFirst(source);
        return Binder.get(environment)
                .bindOrCreate(
                        "tightbeam",
                        Bindable.of(TightbeamProperties.class),
                        new BindingRules(environment).apply(BindHandler.DEFAULT));
    }

    private static String refusal(PropertySource<?> source) {
        Throwable failure = catchThrowable(() -> bind(source));
        assertThat(failure).as("the refusal of %s", source.getSource()).isNotNull();
        return Apps.report(failure);
    }

    private static Stream<String> counts(String name, Type type) {
        if (type instanceof ParameterizedType many) {
            Type[] arguments = many.getActualTypeArguments();
            return counts(name + (many.getRawType() == Map.class ? ".a" : "[0]"), arguments[arguments.length - 1]);
        }
        if (type instanceof Class<?> section && section.isRecord()) {
            return Stream.of(section.getRecordComponents())
                    .flatMap(part -> counts(
                            name + "."
                                    + part.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT),
                            part.getGenericType()));
        }
        return List.of(int.class, Integer.class, long.class, Long.class).contains(type) ? Stream.of(name) : Stream.of();
    }

    @Test
    void everyCountRefusesAFraction() throws IOException {
        List<String> names = counts("tightbeam", TightbeamProperties.class).toList();

        assertThat(names).contains(CONNECTIONS, "tightbeam.server.rate-limit.calls", "tightbeam.servlets.a.port");
        for (String name : names) {
            assertThat(refusal(file("app.yaml", name + ": 2.5"))).contains(name + " is not a whole number", "app.yaml");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.500",
                "1.000",
                "10.000 # ten thousand",
                "&a 2.000",
                "1.000.000",
                "1,500",
                "1e-1",
                "1e30",
                ".nan",
                "${UNSET:2.5}"
            })
    void numberThatWouldBindAsAnotherNamesItsPropertyFileAndLine(String value) throws IOException {
        assertThat(refusal(file("app.yaml", "tightbeam:\n  server:\n    max-connections: " + value)))
                .contains(CONNECTIONS + " is not a whole number", "app.yaml] - 3:22", "digits alone");
    }

    @ParameterizedTest
    @CsvSource({"2.0, 2", "1e3, 1000", "1.5e3, 1500", "1.000e3, 1000", "1500.000, 1500", "1_500, 1500", "'\"15\"', 15"})
    void wholeNumberInAnotherSpellingBindsExactly(String value, int expected) throws IOException {
        assertThat(bind(file("app.yaml", CONNECTIONS + ": " + value)).server().maxConnections())
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2.5", "1.500"})
    void fractionInAPropertiesFileOrAVariableNamesItsOrigin(String value) throws IOException {
        assertThat(refusal(file("app.properties", CONNECTIONS + "=" + value)))
                .contains(CONNECTIONS + " is not a whole number", "app.properties");
        assertThat(refusal(new SystemEnvironmentPropertySource(
                        "test-systemEnvironment", Map.of("TIGHTBEAM_SERVER_MAXCONNECTIONS", value))))
                .contains(CONNECTIONS + " is not a whole number", "test-systemEnvironment");
    }

    @ParameterizedTest
    @CsvSource({
        "client.deadline, 1.5s",
        "client.deadline, 1.5",
        "client.deadline, 2.0",
        "server.max-memory, 1.5GB",
        "server.max-memory, 1.500"
    })
    void fractionOfATimeOrSizeNamesItsFileToo(String name, String value) throws IOException {
        assertThat(refusal(file("app.yaml", "tightbeam." + name + ": " + value)))
                .contains("tightbeam." + name + " is not a", "app.yaml", "a whole number and a unit");
    }
}
