package io.tightbeam.frame.internal.processor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.der.MessageShapeException;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.internal.body.MessageType;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives the same samples to the real compiler, which finds the processor by itself, and to the run time. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BeamableProcessorTest {
    private static final String IMPORTS = "import io.tightbeam.der.*; import io.tightbeam.frame.*; import java.util.*;"
            + " import java.time.*; import java.math.*; import org.jspecify.annotations.Nullable; import lib.Lib.*;";

    /** Compiled beforehand, so that samples meet these as class files. */
    private static final String LIBRARY = """
            package lib;
            import io.tightbeam.der.*; import io.tightbeam.frame.*; import java.util.*;
            public class Lib {
                public abstract static class Text<T> implements Codec<T> {
                    public Set<Integer> tags() { return Set.of(Tags.UTF8_STRING); }
                    public void write(T value, DerWriter out) { out.writeString(value.toString()); }
                    public T read(DerReader in) { throw in.error("unused"); }
                }
                public static class Dates extends Text<Date> {}
                public record Name(@Tag(0) Optional<String> title, String family, @EncodedWith(Dates.class) Date born) {}
                public sealed interface Pick { @Tag(1) record One() implements Pick {} @Tag(2) record Two() implements Pick {} }
                @Beamable(profile = "high") public record High() {}
                public static class Plain {}
            }
            """;

    /** One sample a line. Each declares M, which the run time accepts. */
    private static final String GOOD = """
            @Beamable record M(boolean a, byte b, short c, int d, long e, char f, float g, double h, String i, byte[] j) {}
            @Beamable record M(BigInteger a, BigDecimal b, Instant c, LocalDate d, Duration e, UUID f, Oid g, DayOfWeek h) {}
            @Beamable record M(List<? extends List<Long>> a, Set<UUID> b, Map<DayOfWeek, M> c, OptionalInt d, String e) {}
            @Beamable record M(@Unsigned List<Long> a, @IntegerSequence Optional<byte[]> b, @Unsigned OptionalLong c) {}
            @Beamable record M(@Tag(0) Optional<String> a, @Tag(30) Optional<String> b, String c) {}
            @Beamable record M(@Tag(0) int a, @Tag(0) int b) {}
            @Beamable record M(@Tag(value = 0, implicit = true) Optional<Long> a, @Tag(0) long b) {}
            @Beamable record M(@Tag(value = 0, implicit = true) @EncodedWith(Dates.class) Optional<Date> a, @Tag(0) long b) {}
            @Beamable record M(@EncodedWith(Dates.class) Map<String, List<Date>> a, Optional<M> next) {}
            @Beamable record M(Name a, Optional<Pick> b, Name c, High d) {}
            @Beamable enum M { @Discriminant(5) A {}, @Discriminant(2) B }
            @Beamable sealed interface M { @Tag(0) record A(M next) implements M {} record B() implements M {} enum C implements M {} }
            @Beamable sealed interface M { sealed interface N extends M {} @Tag(0) record A() implements N {} @Tag(1) record B() implements M {} }
            @Beamable abstract static sealed class M {} @EncodedWith(C.class) static final class A extends M {} static class C extends Text<A> {}
            @Beamable @EncodedWith(C.class) static class M { Object any; } static class C extends Text<M> {}
            @Beamable(level = 1) static class P {} static class C extends Text<P> {} record M(@EncodedWith(C.class) P p) {}
            @Beamable record Page<T>(List<T> items, Optional<T> first, long size) {} @Beamable record M(Page<String> page) {}
            record Box<T extends String>(T item) {} @Beamable record M(Box<?> a, @SuppressWarnings("rawtypes") Box b) {}
            sealed interface R<T> { @Tag(0) record Ok<T>(T t) implements R<T> {} } @Beamable record M(R<String> r) {}
            @Beamable(nonRepudiable = true) interface Signed {} record M() implements Signed {}
            @Beamable(level = 2, prioritized = true, minVersion = Version.V2, profile = "high") record M(High h) {}
            @Beamable(compressed = true, minVersion = Version.V0) record M(S s) {} @Beamable(level = 1) record S() {}
            static class N { @interface Nullable {} } @Beamable record M(@N.Nullable String a) {}
            """;

    /** The run time refuses each M. A caret stands before the element at which the compiler must. */
    private static final String BAD = """
            must be a record | @Beamable ^static class M {}
            must be a record | @Beamable(confidential = true) ^static class M {}
            must be a record | @Beamable ^interface M {}
            must be a record | @Beamable sealed interface M { ^non-sealed interface Open extends M {} }
            has level 3 | ^@Beamable(level = 3) record M() {}
            has level -1 | ^@Beamable(level = -1) record M() {}
            profiles [high, standard] | ^@Beamable(profile = "standard") record M(List<High> h) {}
            profiles [a, b] | @Beamable(profile = "a") interface I {} ^@Beamable(profile = "b") record M() implements I {}
            M.when: java.util.Date has no DER | @Beamable record M(int a, ^Date when) {}
            int[] has no DER | @Beamable record M(^int[] a) {}
            java.lang.Object has no DER | @Beamable record M(^List<?> a) {}
            ArrayList has no DER | @Beamable record M(^ArrayList<String> a) {}
            Plain has no DER | @Beamable record M(^Plain a) {}
            only as the type of a record component | @Beamable record M(^List<Optional<String>> a) {}
            Inner.when | @Beamable record M(Inner a) {} @Beamable record N(Inner a) {} record Inner(^Date when) {}
            Date has no DER | record Box<T>(^T item) {} @Beamable record M(Box<String> a, Box<Date> b) {}
            cannot be a Set member | @Beamable record M(^Map<Double, String> a) {}
            null has no encoding | @Beamable record M(^@Nullable String a) {}
            @Unsigned does not apply | @Beamable record M(^@Unsigned String a) {}
            @IntegerSequence does not apply | @Beamable record M(^@IntegerSequence List<Long> a) {}
            exclude each other | @Beamable record M(^@Unsigned @IntegerSequence byte[] a) {}
            @EncodedWith does not apply | @Beamable record M(^@EncodedWith(Dates.class) String a) {}
            a codec of java.util.Date | @Beamable @EncodedWith(Dates.class) ^record M() {}
            @Tag(31) is out of range | @Beamable record M(^@Tag(31) int a) {}
            @Tag(-1) is out of range | @Beamable sealed interface M { @Tag(-1) ^record A() implements M {} }
            both start with [1] | @Beamable record M(^@Tag(1) Optional<Long> a, @Tag(1) String b) {}
            both start with [0] | @Beamable ^sealed interface M { @Tag(0) record A() implements M {} @Tag(0) record B() implements M {} }
            both start with SEQUENCE | @Beamable ^sealed interface M { record A() implements M {} record B() implements M {} }
            'b' would be read in its place | @Beamable record M(^Optional<String> a, String b) {}
            'b' would be read in its place | @Beamable record M(^Optional<Name> a, List<Long> b) {}
            implicit tag would erase | sealed interface C { record A() implements C {} } @Beamable record M(^@Tag(value = 0, implicit = true) C c) {}
            always contains itself | @Beamable record M(^M next) {}
            skipped as an unknown field | sealed interface C { record A() implements C {} } @Beamable @Extensible record M(^Optional<C> c) {}
            @Extensible has no effect | @Beamable @Extensible ^enum M {}
            no number of its own | @Beamable enum M { @Discriminant(1) A, ^B }
            twice over | @Beamable sealed interface M { @Tag(0) sealed interface L extends M {} @Tag(1) sealed interface R extends M {} ^record B() implements L, R {} }
            """;

    private Path root;
    private String classPath;

    @BeforeAll
    void compileLibrary(@TempDir Path directory) throws Exception {
        root = directory;
        classPath = location(Beamable.class) + File.pathSeparator + location(Nullable.class);
        Path library = root.resolve("library");
        assertThat(compile(library, Map.of("Lib", LIBRARY), "-proc:none")).isEmpty();
        classPath += File.pathSeparator + library;
    }

    @Test
    void isSilentAboutEverythingThatTheRunTimeAccepts() throws Exception {
        List<String> samples = GOOD.lines().toList();
        Path classes = root.resolve("good");

        assertThat(compile(classes, sources(samples), "-Xlint:all,-processing")).isEmpty();

        try (URLClassLoader loader = loader(classes)) {
            for (int i = 0; i < samples.size(); i++) {
                assertThat(MessageType.of(loader.loadClass("S" + i + "$M"))
                                .codec()
                                .tags())
                        .as(samples.get(i))
                        .isNotEmpty();
            }
        }
    }

    @Test
    void refusesAtTheFaultyElementWhatTheRunTimeRefuses() throws Exception {
        List<String[]> cases = BAD.lines().map(line -> line.split(" \\| ")).toList();
        Map<String, String> sources =
                sources(cases.stream().map(each -> each[1]).toList());
        Path classes = root.resolve("bad");

        var errors = compile(classes, sources);

        assertThat(compile(classes, sources, "-proc:none")).isEmpty();
        assertThat(errors).allMatch(error -> error.getKind() == Diagnostic.Kind.ERROR && error.getSource() != null);
        try (URLClassLoader loader = loader(classes)) {
            for (int i = 0; i < cases.size(); i++) {
                String[] sample = cases.get(i);
                String file = "S" + i + ".java";
                assertThat(errors.stream()
                                .filter(error -> error.getSource().getName().endsWith(file)))
                        .as(sample[1])
                        .singleElement()
                        .satisfies(error -> {
                            assertThat(error.getMessage(Locale.ROOT)).contains(sample[0]);
                            assertThat(error.getLineNumber()).isEqualTo(3);
                        });
                Class<?> type = loader.loadClass("S" + i + "$M");
                assertThatThrownBy(() -> MessageType.of(type), sample[1]).isInstanceOf(MessageShapeException.class);
            }
        }
    }

    @Test
    void refusesAStatedVersionThatTheDemandsWouldOverrule() throws Exception {
        var errors = compile(
                root.resolve("versions"),
                sources(List.of(
                        "@Beamable(confidential = true, minVersion = Version.V0) record M() {}",
                        "@Beamable(prioritized = true, minVersion = Version.V1) record M() {}")));

        assertThat(errors.stream().map(error -> error.getMessage(Locale.ROOT)))
                .containsExactlyInAnyOrder(
                        "M: minVersion is V0, but its other demands need V1; raise it or leave it out",
                        "M: minVersion is V1, but its other demands need V2; raise it or leave it out");
    }

    @Test
    void leavesUnannotatedAndEndlessTypesToTheRunTime() throws Exception {
        var sources = sources(List.of("record M(Date when) {}"));
        assertThat(compile(root.resolve("plain"), sources, "-Xlint:all", "-Werror"))
                .isEmpty();
        assertThat(compile(
                        root.resolve("endless"),
                        sources(List.of("@Beamable record M<T>(List<M<List<T>>> a, List<M<Set<T>>> b) {}"))))
                .isEmpty();
    }

    @Test
    void addsNoErrorToCodeThatDoesNotCompile() throws Exception {
        var errors = compile(
                root.resolve("broken"),
                sources(List.of(
                        "@Beamable record M(Missing a, List<Missing> b) {}",
                        "@Beamable(level = UNKNOWN) record M() {}")));

        assertThat(errors.stream().filter(each -> each.getKind() == Diagnostic.Kind.ERROR))
                .isNotEmpty()
                .allMatch(error -> error.getCode().contains("cant.resolve"));
    }

    /** Puts the element after a caret on line 3, and anything after that element's header on later lines. */
    private static Map<String, String> sources(List<String> samples) {
        Map<String, String> sources = new LinkedHashMap<>();
        for (String sample : samples) {
            String name = "S" + sources.size();
            String spread = sample.replaceFirst("\\^(.*?(?:, (?=[^>]*(?:<|$))(?!implicit)|\\{|$))", "\n$1\n");
            sources.put(name, IMPORTS + " class " + name + " {\n" + spread + "\n}");
        }
        return sources;
    }

    private List<Diagnostic<? extends JavaFileObject>> compile(
            Path directory, Map<String, String> sources, String... more) throws IOException {
        List<Path> files = new ArrayList<>();
        Files.createDirectories(directory);
        for (var source : sources.entrySet()) {
            files.add(Files.writeString(directory.resolve(source.getKey() + ".java"), source.getValue()));
        }
        List<String> options = new ArrayList<>(List.of("-cp", classPath, "-d", directory.toString()));
        // Later compilers look for processors on the class path only when asked to.
        if (Runtime.version().feature() >= 21 && !List.of(more).contains("-proc:none")) {
            options.add("-proc:full");
        }
        options.addAll(List.of(more));
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        try (var manager = compiler.getStandardFileManager(diagnostics, Locale.ROOT, UTF_8)) {
            compiler.getTask(null, manager, diagnostics, options, null, manager.getJavaFileObjectsFromPaths(files))
                    .call();
        }
        return diagnostics.getDiagnostics();
    }

    private URLClassLoader loader(Path classes) throws IOException {
        URL[] urls = {classes.toUri().toURL(), root.resolve("library").toUri().toURL()};
        return new URLClassLoader(urls, getClass().getClassLoader());
    }

    private static Path location(Class<?> type) throws Exception {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
