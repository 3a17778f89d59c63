package io.tightbeam.app.hive;

import io.tightbeam.spring.internal.SetupException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The jars of a servlet directory, in order of name.
 *
 * @param servlets those in the directory itself, which are searched for beans
 * @param libraries those in its {@code lib}, which are not
 */
record ServletDirectory(Path path, List<ServletJar> servlets, List<ServletJar> libraries) {
    private static final String PROPERTY = AppProperties.PREFIX + ".servlet-directory";

    /** Reads and checks every jar, or throws a {@link SetupException} that names the one at fault. */
    static ServletDirectory read(Path given) {
        Path path = given.toAbsolutePath().normalize();
        if (!Files.isDirectory(path)) {
            throw new SetupException(
                    "The servlet directory " + path + (Files.exists(path) ? " is a file" : " does not exist"),
                    "Set " + PROPERTY
                            + " to the directory that holds your servlet jars, or unset it to serve echo alone");
        }
        List<ServletJar> servlets = jarsIn(path);
        refuseRivals(servlets);
        Path lib = path.resolve("lib");
        return new ServletDirectory(path, servlets, Files.isDirectory(lib) ? jarsIn(lib) : List.of());
    }

    private static List<ServletJar> jarsIn(Path directory) {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.getFileName().toString().matches("(?is)[^.].*\\.jar"))
                    .sorted()
                    .map(ServletJar::read)
                    .toList();
        } catch (IOException e) {
            throw new SetupException(directory + " cannot be listed", "Let this process read the directory", e);
        }
    }

    /** An old version left beside a new one would otherwise win or lose by its file name. */
    private static void refuseRivals(List<ServletJar> jars) {
        Map<String, ServletJar> owners = new HashMap<>();
        for (ServletJar jar : jars) {
            jar.classes().forEach((name, checksum) -> {
                ServletJar first = owners.putIfAbsent(name, jar);
                if (first != null && !checksum.equals(first.classes().get(name))) {
                    throw new SetupException(
                            first.file() + " and " + jar.file() + " hold different versions of " + name,
                            "Keep one version in the directory");
                }
            });
        }
    }

    /** Returns one loader for all the jars, so that they can share messages and beans. It asks {@code parent} first. */
    URLClassLoader classLoader(@Nullable ClassLoader parent) {
        URL[] urls = Stream.concat(servlets.stream(), libraries.stream())
                .map(ServletDirectory::urlOf)
                .toArray(URL[]::new);
        return new URLClassLoader("servlets", urls, parent);
    }

    private static URL urlOf(ServletJar jar) {
        try {
            return jar.file().toUri().toURL();
        } catch (MalformedURLException e) {
            throw new UncheckedIOException(e);
        }
    }
}
