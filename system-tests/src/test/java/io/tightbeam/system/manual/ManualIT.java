package io.tightbeam.system.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

import io.tightbeam.spring.internal.properties.BindingRules;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.spring.internal.properties.UnknownProperties;
import io.tightbeam.system.manual.Page.Block;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;

/** Holds the README and the manual to the code: their Java compiles, their YAML binds and their links lead somewhere. */
class ManualIT {
    private static final List<Path> LIBRARIES = Stream.of(
                    "tightbeam-core",
                    "tightbeam-spring-boot-starter",
                    "tightbeam-test",
                    "extensions/tightbeam-semp",
                    "extensions/tightbeam-speed",
                    "extensions/tightbeam-apsl")
            .map(module -> Page.ROOT.resolve(module).resolve("target/classes"))
            .toList();
    private static final Map<String, String> SECTIONS = Map.of(
            "tightbeam", TightbeamProperties.class.getName(),
            "tightbeam.semp", "io.tightbeam.semp.spring.internal.SempProperties",
            "tightbeam.speed", "io.tightbeam.speed.spring.internal.SpeedProperties");

    /** The test kit's ManualTest runs every example on these pages. */
    private static final Set<String> RUN_ELSEWHERE = Set.of("models", "timing", "faults");

    @Test
    void everyJavaSnippetCompiles(@TempDir Path output) throws IOException {
        List<Block> blocks = new ArrayList<>(Page.blocksIn("java"));
        blocks.removeIf(block -> RUN_ELSEWHERE.contains(block.page()));
        assertThat(blocks).extracting(Block::page).contains("README", "spring");
        blocks.add(new Block("wrong", 1, "java", "Frame.builder().noSuchMethod();\n"));
        blocks.add(new Block("wrong", 2, "java", "record Hidden(BindingRules rules) {}\n"));

        assertThat(new JavaSnippets(LIBRARIES).errorsIn(blocks, output))
                .as("only the two wrong snippets fail; declare what a page assumes in snippet-context.txt")
                .map(error -> error.startsWith("wrong.md") ? error.substring(0, error.indexOf(": ")) : error)
                .containsExactlyInAnyOrder("wrong.md:1", "wrong.md:2");
    }

    static Stream<Block> settings() throws IOException {
        // The chart's values are no settings.
        return Page.blocksIn("yaml").stream().filter(block -> !block.code().startsWith("# colony.yaml"));
    }

    @ParameterizedTest
    @MethodSource("settings")
    void everyYamlSnippetBinds(Block block) throws Exception {
        assertThat(block.code()).containsPattern("(?m)^tightbeam[.:]");
        bind(block.code());
    }

    @ParameterizedTest
    @ValueSource(strings = {"server.prot: 1", "server.port: x", "sever.port: 1", "speed.nod: a", "semp.gat: true"})
    void wrongYamlDoesNotBind(String setting) {
        assertThatException()
                .isThrownBy(() -> bind("tightbeam." + setting))
                .withStackTraceContaining(setting.split(":", -1)[0]);
    }

    private static void bind(String yaml) throws Exception {
        List<URL> urls = new ArrayList<>();
        for (Path library : LIBRARIES) {
            urls.add(library.toUri().toURL());
        }
        try (URLClassLoader classes = new URLClassLoader(urls.toArray(URL[]::new), ManualIT.class.getClassLoader())) {
            for (PropertySource<?> document :
                    new YamlPropertySourceLoader().load("snippet", new ByteArrayResource(yaml.getBytes(UTF_8)))) {
                ConfigurableEnvironment environment = new AbstractEnvironment() {};
                environment.getPropertySources().addFirst(document);
                ConfigurationPropertySources.attach(environment);
                for (Map.Entry<String, String> section : SECTIONS.entrySet()) {
                    Binder.get(environment)
                            .bind(
                                    section.getKey(),
                                    Bindable.of(classes.loadClass(section.getValue())),
                                    new BindingRules(environment).apply(BindHandler.DEFAULT));
                }
                List<String> unread = UnknownProperties.unclaimed(environment, List.copyOf(SECTIONS.keySet()));
                if (!unread.isEmpty()) {
                    throw new IllegalArgumentException("Nothing reads " + unread);
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.system.manual.Page#all")
    void everyBlockIsClosedAndNamesItsLanguageSoThatNoneEscapesTheseTests(Page page) {
        assertThat(page.prose()).doesNotContain("```");
        assertThat(page.blocks()).allSatisfy(block -> {
            assertThat(block.language()).matches("java|yaml|sh|xml|text|asn1|amsl|aisl|mermaid|dockerfile");
            assertThat(block.code()).doesNotContain("```");
        });
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.system.manual.Page#all")
    void everyLinkLeadsToAFileAndAHeading(Page page) throws IOException {
        Matcher link =
                Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)").matcher(page.prose());
        while (link.find()) {
            Path target = link.group(1).isEmpty() ? page.file() : page.file().resolveSibling(link.group(1));
            assertThat(target).exists();
            if (link.group(2) != null) {
                assertThat(Page.read(target).anchors())
                        .as("%s in %s", link.group(), page)
                        .contains(link.group(2));
            }
        }
    }
}
