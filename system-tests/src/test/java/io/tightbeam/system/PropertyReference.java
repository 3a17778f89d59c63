package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Writes the page of properties from the metadata that the build derives from their classes. */
final class PropertyReference {
    private static final List<String> MODULES =
            List.of("tightbeam-spring-boot-starter", "extensions/tightbeam-semp", "extensions/tightbeam-speed");
    private static final Pattern HOLDER = Pattern.compile("java\\.util\\.(Map<.*,|List<)(io\\.tightbeam[^>]*)>");
    private static final Map<String, String> TYPES =
            Map.of("String", "text", "Integer", "number", "Long", "number", "Double", "number", "DataSize", "size");
    private static final String INTRODUCTION = """
            # Properties

            Every property of the starter and its extensions. [The packaged apps](apps.md) add two of their own. A duration
            or a size needs its unit, as in `500ms`, `5s` or `16MB`; a `KB` is 1,024 bytes. [Keys in Spring Boot](spring-keys.md) says
            what a location is.

            A test holds this page to the configuration metadata: change a property's Javadoc, and rewrite the page with
            `mvn verify -Dtightbeam.rewrite-docs`.
            """;

    private final List<Path> outputs;
    private final ClassLoader classes;
    private final Map<String, String> rows = new TreeMap<>();

    private PropertyReference(List<Path> outputs, ClassLoader classes) {
        this.outputs = outputs;
        this.classes = classes;
    }

    static String page(Path root) throws IOException {
        List<Path> outputs = MODULES.stream()
                .map(module -> root.resolve(module).resolve("target/classes"))
                .toList();
        List<URL> urls = new ArrayList<>();
        for (Path output : outputs) {
            urls.add(output.toUri().toURL());
        }
        try (URLClassLoader classes =
                new URLClassLoader(urls.toArray(URL[]::new), PropertyReference.class.getClassLoader())) {
            PropertyReference reference = new PropertyReference(outputs, classes);
            outputs.forEach(
                    output -> reference.addAll("", output.resolve("META-INF/spring-configuration-metadata.json")));
            return reference.render();
        }
    }

    private void addAll(String prefix, Path metadata) {
        new JsonMapper()
                .readTree(metadata)
                .get("properties")
                .forEach(property -> add(prefix + property.get("name").asString(), property));
    }

    private void add(String name, JsonNode property) {
        Matcher identity = Pattern.compile("(tightbeam\\..+\\.identity)\\..*").matcher(name);
        if (identity.matches()) {
            rows.put(identity.group(1) + ".*", " | | As `tightbeam.identity.*`");
            return;
        }
        String type = property.get("type").asString();
        assertThat(property.has("description")).as("%s has a description", name).isTrue();
        String meaning = property.get("description")
                .asString()
                .replace("|", "\\|")
                .replace("<", "&lt;")
                .replace("*", "\\*");
        Matcher holder = HOLDER.matcher(type);
        Optional<Path> inside = sourceOf(holder.matches() ? holder.group(2) : type);
        if (name.equals("tightbeam.clients")) {
            rows.put(name + ".NAME.*", " | | " + meaning + " As `tightbeam.client.*`");
        } else if (inside.isPresent()) {
            String prefix = name + (!holder.matches() ? "" : type.contains("Map<") ? ".NAME" : "[N]");
            rows.put(prefix, " | | " + meaning);
            addAll(prefix + ".", inside.get());
        } else {
            JsonNode usual = property.get("defaultValue");
            String given = usual == null || usual.isArray() && usual.isEmpty()
                    ? ""
                    : " `" + (usual.isArray() ? usual.toString() : usual.asString()) + "`";
            rows.put(name, " " + describe(type) + " |" + given + " | " + meaning);
        }
    }

    private Optional<Path> sourceOf(String type) {
        return outputs.stream()
                .map(output -> output.resolve("META-INF/spring/configuration-metadata/" + type + ".json"))
                .filter(Files::exists)
                .findFirst();
    }

    private String describe(String type) {
        if (type.startsWith("io.tightbeam")) {
            Object[] constants = ClassUtils.resolveClassName(type, classes).getEnumConstants();
            assertThat(constants)
                    .as("%s is an enum, or has @ConfigurationPropertiesSource", type)
                    .isNotNull();
            return Stream.of(constants)
                    .map(constant ->
                            "`" + constant.toString().toLowerCase(Locale.ROOT).replace('_', '-') + "`")
                    .collect(Collectors.joining(", "));
        }
        String simple = type.replaceAll("<.*", "").replaceAll(".*\\.", "");
        return TYPES.getOrDefault(simple, simple.toLowerCase(Locale.ROOT));
    }

    private String render() {
        Map<String, Long> sizes = rows.keySet().stream()
                .collect(Collectors.groupingBy(PropertyReference::sectionOf, Collectors.counting()));
        Map<String, StringBuilder> sections = new TreeMap<>();
        rows.forEach((name, row) -> {
            String section = sizes.get(sectionOf(name)) > 1 ? sectionOf(name) : "tightbeam";
            sections.computeIfAbsent(
                            section,
                            fresh -> new StringBuilder("\n## `" + fresh
                                    + "`\n\n| Property | Type | Default | Meaning |\n|---|---|---|---|\n"))
                    .append("| `")
                    .append(name.substring(section.length() + 1))
                    .append("` |")
                    .append(row)
                    .append(" |\n");
        });
        return INTRODUCTION + String.join("", sections.values());
    }

    private static String sectionOf(String name) {
        return name.replaceFirst("^(tightbeam\\.[^.]+|management).*", "$1");
    }
}
