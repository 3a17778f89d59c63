package io.tightbeam.spring.internal.properties;

import io.tightbeam.spring.internal.SetupException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Finds properties under {@code tightbeam} that nothing reads. Values are never reported, since one may be a secret.
 *
 * <p>Environment variables are left alone: platforms set their own, such as {@code TIGHTBEAM_PORT}.
 */
public final class UnknownProperties {
    private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("tightbeam");
    private static final List<ConfigurationPropertyName> SECTIONS = Arrays.stream(
                    TightbeamProperties.class.getRecordComponents())
            .map(component -> ROOT.append(component.getName().toLowerCase(Locale.ROOT)))
            .toList();

    private final Set<ConfigurationPropertyName> expected = new LinkedHashSet<>();
    private final List<ConfigurationPropertyName> lists = new ArrayList<>();

    private final Set<ConfigurationPropertyName> texts = new HashSet<>();
    private final List<ConfigurationPropertyName> sections;

    /** Watches the binding of {@code prefix}, which is the starter's own or an extension's. */
    UnknownProperties(ConfigurationPropertyName prefix) {
        sections = prefix.equals(ROOT) ? SECTIONS : List.of(prefix);
    }

    /** Returns the properties that are neither in a section of ours nor under another of {@code prefixes}. */
    public static List<String> unclaimed(Environment environment, List<String> prefixes) {
        List<ConfigurationPropertyName> claimed = Stream.concat(
                        SECTIONS.stream(),
                        prefixes.stream().map(prefix -> ConfigurationPropertyName.adapt(prefix, '.')))
                .filter(ROOT::isAncestorOf)
                .toList();
        return find(ConfigurationPropertySources.get(environment), name -> !isWithin(claimed, name))
                .map(UnknownProperties::describe)
                .toList();
    }

    static boolean isEnvironment(ConfigurationPropertySource source) {
        return source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
    }

    /** Notes a name that the binder looked for. */
    void expect(ConfigurationPropertyName name, Bindable<?> target) {
        // Given something under a text, the binder tries the bean properties of String.
        if (texts.contains(name.getParent())) {
            return;
        }
        expected.add(name);
        if (target.getType().toClass() == String.class) {
            texts.add(name);
        }
        // The elements of a list that another source overrides are never looked for.
        if (Collection.class.isAssignableFrom(target.getType().toClass())) {
            lists.add(name);
        }
    }

    /** Throws if a section of ours holds a name that the binder did not look for. */
    void refuseAny(Iterable<ConfigurationPropertySource> sources) {
        List<ConfigurationProperty> unknown = find(
                        sources, name -> isWithin(sections, name) && !expected.contains(name) && !isWithin(lists, name))
                .toList();
        if (!unknown.isEmpty()) {
            throw new SetupException(
                    "Unknown properties: "
                            + unknown.stream().map(this::describeSafely).collect(Collectors.joining(", ")),
                    unknown.stream().anyMatch(UnknownProperties::mayBeSecret)
                            ? "In YAML, put a space after each colon, and quotes around a value that holds a comma or a brace"
                            : "Correct or remove them"
                                    + alternativesTo(unknown.get(0).getName()));
        }
    }

    /** Between braces, YAML takes {@code password:abc}, or what follows a comma in a password, for a name with no value. */
    private static boolean mayBeSecret(ConfigurationProperty property) {
        return Secrets.isNearSecret(property.getName().toString())
                && property.getValue().toString().isEmpty();
    }

    private String describeSafely(ConfigurationProperty property) {
        if (!mayBeSecret(property)) {
            return describe(property);
        }
        ConfigurationPropertyName known = property.getName();
        while (!known.isEmpty() && !expected.contains(known)) {
            known = known.getParent();
        }
        return "one under " + known + originOf(property) + " that has no value, and whose name may be a secret";
    }

    private String alternativesTo(ConfigurationPropertyName name) {
        ConfigurationPropertyName parent = name.getParent();
        if (texts.contains(parent)) {
            return "; " + parent + " takes one text, and neither a list nor a section";
        }
        List<String> siblings = expected.stream()
                .filter(parent::isParentOf)
                .map(sibling -> sibling.getLastElement(ConfigurationPropertyName.Form.DASHED))
                .sorted()
                .toList();
        if (siblings.isEmpty()) {
            return ROOT.isAncestorOf(parent) ? alternativesTo(parent) : "";
        }
        return "; " + parent + " has " + String.join(", ", siblings);
    }

    private static Stream<ConfigurationProperty> find(
            Iterable<ConfigurationPropertySource> sources, Predicate<ConfigurationPropertyName> wanted) {
        return StreamSupport.stream(sources.spliterator(), false)
                .filter(source -> source instanceof IterableConfigurationPropertySource && !isEnvironment(source))
                .flatMap(source -> ((IterableConfigurationPropertySource) source)
                        .stream().filter(ROOT::isAncestorOf).filter(wanted).map(source::getConfigurationProperty))
                .filter(Objects::nonNull);
    }

    private static boolean isWithin(List<ConfigurationPropertyName> prefixes, ConfigurationPropertyName name) {
        return prefixes.stream().anyMatch(prefix -> prefix.equals(name) || prefix.isAncestorOf(name));
    }

    private static String describe(ConfigurationProperty property) {
        return property.getName() + originOf(property);
    }

    static String originOf(ConfigurationProperty property) {
        return property.getOrigin() == null ? "" : " (" + property.getOrigin() + ")";
    }
}
