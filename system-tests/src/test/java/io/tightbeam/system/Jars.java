package io.tightbeam.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;

/** The jars that the build made, and those that the tests make. */
final class Jars {
    static final Path ROOT = Path.of(System.getProperty("tightbeam.root"));
    static final Path GATEWAY = built("tightbeam-cluster-app");
    static final Path HIVE = built("tightbeam-hive-app");
    static final Path SAMPLE = built("sample-servlet-app");

    private Jars() {}

    private static Path built(String module) {
        return ROOT.resolve(module).resolve("target").resolve(module + ".jar");
    }

    /** Packs a package below this one, less the classes whose file names start with one of {@code omitted}. */
    static Path pack(Path jar, String name, String... omitted) throws IOException {
        String directory = "io/tightbeam/system/" + name + "/";
        Files.createDirectories(jar.getParent());
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
                Stream<Path> files = Files.list(Path.of("target/test-classes", directory))) {
            out.putNextEntry(new JarEntry(directory));
            for (Path file : files.toList()) {
                String fileName = file.getFileName().toString();
                if (Stream.of(omitted).noneMatch(fileName::startsWith)) {
                    out.putNextEntry(new JarEntry(directory + fileName));
                    Files.copy(file, out);
                }
            }
        }
        return jar;
    }
}
