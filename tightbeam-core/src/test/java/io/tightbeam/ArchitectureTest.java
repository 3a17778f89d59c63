package io.tightbeam;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Each may use only those before it. */
    private static final List<String> LAYERS = List.of(
            "internal",
            "der",
            "urn",
            "trace",
            "job",
            "crypto",
            "frame",
            "transport",
            "servlet",
            "colony",
            "hive",
            "cluster",
            "command");

    private static final Pattern HIDDEN = Pattern.compile("io\\.netty\\.|org\\.bouncycastle\\.|\\.internal\\.");

    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.tightbeam");

    @Test
    void everyClassBelongsToALayer() {
        assertThat(CORE.stream()
                        .map(type -> type.getPackageName().split("\\.")[2])
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(LAYERS);
    }

    @Test
    void layersDependOnlyOnEarlierOnes() {
        for (int i = 0; i < LAYERS.size() - 1; i++) {
            String[] later = LAYERS.stream()
                    .skip(i + 1)
                    .map(layer -> "io.tightbeam." + layer + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("io.tightbeam." + LAYERS.get(i) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(CORE);
        }
    }

    @Test
    void internalPackagesFormNoCycle() {
        SliceAssignment eachInternalPackage = new SliceAssignment() {
            @Override
            public SliceIdentifier getIdentifierOf(JavaClass type) {
                String name = type.getPackageName();
                return name.startsWith("io.tightbeam.") && name.contains(".internal")
                        ? SliceIdentifier.of(name)
                        : SliceIdentifier.ignore();
            }

            @Override
            public String getDescription() {
                return "internal packages";
            }
        };

        slices().assignedFrom(eachInternalPackage).should().beFreeOfCycles().check(CORE);
    }

    @Test
    void gatewaysKnowHivesOnlyByTheirMessages() {
        noClasses()
                .that()
                .resideInAPackage("io.tightbeam.cluster..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.tightbeam.hive..")
                .check(CORE);
    }

    @Test
    void nettyAppearsOnlyInTheNettyTransport() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.tightbeam.transport.internal.netty")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.netty..")
                .check(CORE);
    }

    @Test
    void coreKnowsNothingOfSpring() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.springframework..")
                .check(CORE);
    }

    @Test
    void publicSignaturesMentionNothingHidden() {
        List<String> signatures = CORE.stream()
                .filter(type -> !type.getPackageName().contains(".internal"))
                .map(JavaClass::reflect)
                .filter(ArchitectureTest::isReachable)
                .flatMap(ArchitectureTest::signatures)
                .toList();

        assertThat(signatures).hasSizeGreaterThan(100).noneMatch(HIDDEN.asPredicate());
    }

    private static boolean isReachable(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isReachable(type.getEnclosingClass()));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static Stream<String> signatures(Class<?> type) {
        var methods = Stream.<Executable>concat(
                        Stream.of(type.getDeclaredMethods()), Stream.of(type.getDeclaredConstructors()))
                .filter(method -> isVisible(method.getModifiers()))
                .map(Executable::toGenericString);
        var fields = Stream.of(type.getDeclaredFields())
                .filter(field -> isVisible(field.getModifiers()))
                .map(field -> field.toGenericString());
        String parents = type + " : " + type.getGenericSuperclass() + Arrays.toString(type.getGenericInterfaces());
        return Stream.of(methods, fields, Stream.of(parents)).flatMap(each -> each);
    }
}
