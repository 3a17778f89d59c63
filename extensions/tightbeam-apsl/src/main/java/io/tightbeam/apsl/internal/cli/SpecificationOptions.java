package io.tightbeam.apsl.internal.cli;

import io.tightbeam.apsl.Plugin;
import io.tightbeam.apsl.Specification;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.syntax.Source;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Names a specification and the plug-ins that it needs. */
final class SpecificationOptions {
    @Parameters(
            index = "0",
            paramLabel = "SPEC",
            description = "An .amsl or .aisl file, or bundled:websocket, bundled:imap or bundled:tightbeam.")
    String name = "";

    @Option(
            names = "--plugins",
            paramLabel = "JAR",
            description = "A jar or directory with the code of extensions. Repeatable.")
    List<Path> jars = new ArrayList<>();

    Specification load() throws IOException {
        if (name.startsWith(Source.BUNDLED)) {
            return Specification.bundled(name.substring(Source.BUNDLED.length()));
        }
        List<URL> urls = new ArrayList<>();
        for (Path jar : jars) {
            if (!Files.exists(jar)) {
                throw new IOException(jar + " does not exist");
            }
            urls.add(jar.toUri().toURL());
        }
        // It stays open for as long as the plug-ins may load classes, which is until the command ends.
        ClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new), Plugin.class.getClassLoader());
        try {
            return Specification.load(
                    Path.of(name),
                    ServiceLoader.load(Plugin.class, loader).stream()
                            .map(ServiceLoader.Provider::get)
                            .toArray(Plugin[]::new));
        } catch (ServiceConfigurationError e) {
            throw new IOException("A plug-in cannot be loaded: " + e.getMessage(), e);
        }
    }

    /** Returns the actor that was named, or else the only one. */
    String actor(Specification specification, @Nullable String given) {
        List<String> actors = specification.actors();
        if (actors.isEmpty()) {
            throw new IllegalArgumentException(name + " has no actor; expected an .aisl file");
        } else if (given == null && actors.size() > 1) {
            throw new IllegalArgumentException(name + " has several actors; expected --actor " + Names.either(actors));
        }
        return given == null ? actors.get(0) : given;
    }
}
