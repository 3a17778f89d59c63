package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * The jars of the last release, or those of the working tree.
 *
 * <p>A test that uses {@link #RELEASED} is marked {@link NeedsRelease}. It starts an app with, for instance, {@code
 * RELEASED.hive("old-hive", directory).with("TIGHTBEAM_HIVE_CLUSTERS", gateway.address()).start()}.
 */
enum Build {
    RELEASED,
    CURRENT;

    /** The system property that names the directory which {@code scripts/build-commit.sh} prints. */
    static final String PROPERTY = "released.jars";

    Build other() {
        return this == RELEASED ? CURRENT : RELEASED;
    }

    App gateway(String name, Path directory) {
        return new App(name, jar("tightbeam-cluster-app"), directory);
    }

    App hive(String name, Path directory) {
        return new App(name, jar("tightbeam-hive-app"), directory);
    }

    Command cli() {
        return java(jar("tightbeam-cli"));
    }

    Path jar(String module) {
        return jar(module, module + ".jar");
    }

    Path jar(String module, String file) {
        Path jar = this == RELEASED
                ? Jars.ROOT.resolve(System.getProperty(PROPERTY)).resolve(file)
                : Jars.ROOT.resolve(module).resolve("target").resolve(file);
        assertThat(jar)
                .as(this == RELEASED ? "Made by scripts/build-commit.sh" : "Made by mvn package")
                .isRegularFile();
        return jar;
    }

    /** Returns the command that runs a jar. */
    static Command java(Path jar) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return Command.of(java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", jar.toString());
    }

    /**
     * Compiles the package of {@code main} against the release, and returns a jar that runs it on this build's core.
     * The command line's jar stands for core, since it holds core's dependencies too.
     */
    Path program(Class<?> main, Path directory) throws IOException {
        Path classes = directory.resolve(main.getSimpleName() + "-classes");
        if (!Files.exists(classes)) {
            compile(Path.of("src/test/java", main.getPackageName().split("\\.")), classes);
        }
        Manifest manifest = new Manifest();
        Attributes attributes = manifest.getMainAttributes();
        attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        attributes.put(Attributes.Name.MAIN_CLASS, main.getName());
        attributes.put(
                Attributes.Name.CLASS_PATH,
                classes.toUri() + " " + jar("tightbeam-cli").toUri());
        Path jar = directory.resolve(main.getSimpleName() + "-" + this + ".jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
        return jar;
    }

    private static void compile(Path sources, Path classes) throws IOException {
        List<String> arguments = new ArrayList<>(
                List.of("-parameters", "-cp", RELEASED.jar("tightbeam-cli").toString(), "-d", classes.toString()));
        try (Stream<Path> files = Files.list(sources)) {
            files.map(Path::toString).forEach(arguments::add);
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
        assertThat(status)
                .as("%s may use only what the release has%n%s", sources, errors)
                .isZero();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
