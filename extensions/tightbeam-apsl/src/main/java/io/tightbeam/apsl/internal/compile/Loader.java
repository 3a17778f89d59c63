package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.Plugin;
import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.syntax.AmslParser;
import io.tightbeam.apsl.internal.syntax.Literals;
import io.tightbeam.apsl.internal.syntax.Parsers;
import io.tightbeam.apsl.internal.syntax.Position;
import io.tightbeam.apsl.internal.syntax.Source;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.TerminalNode;

/** Loads a module and those that it imports, each once. */
public final class Loader {
    private static final int MAX_DEPTH = 32;

    private final List<Plugin> plugins;
    private final Map<String, Exports> loaded = new HashMap<>();
    private final Map<String, String> loading = new LinkedHashMap<>();

    /** Takes the plug-ins, of which an earlier one hides a later one of the same name. */
    public Loader(List<Plugin> plugins) {
        this.plugins = plugins;
    }

    /** The messages of a module and, if it is AISL, its actors. */
    public record Compiled(Map<String, TypeDef.RecordDef> messages, Map<String, Actor> actors) {}

    public Compiled load(Source source) {
        if (source.hasExtension(".aisl")) {
            return new AislCompiler(this, source).compile(Parsers.aisl(source));
        }
        if (!source.hasExtension(".amsl")) {
            throw new IllegalArgumentException(
                    "Expected a file whose name ends in .amsl or .aisl but found " + source.name());
        }
        return new Compiled(amsl(source).messages(), Map.of());
    }

    /** Returns what an import statement brings in: the {@code names}, or everything if there are none. */
    Exports imported(Source importer, Token path, List<TerminalNode> names) {
        Position at = Position.of(path);
        try {
            Source source = importer.resolve(Literals.text(path));
            if (!source.hasExtension(".amsl")) {
                throw at.error("Expected a file whose name ends in .amsl but found " + path.getText());
            }
            if (loading.containsKey(source.identity())) {
                throw at.error(
                        "Imports form a cycle: " + String.join(" -> ", loading.values()) + " -> " + source.name());
            }
            if (loading.size() > MAX_DEPTH) {
                throw at.error("Imports nest too deeply; expected at most " + MAX_DEPTH + " levels");
            }
            return names.isEmpty() ? amsl(source) : amsl(source).only(names);
        } catch (UncheckedIOException | InvalidPathException e) {
            throw at.error("Cannot import " + path.getText() + ": " + e.getMessage());
        }
    }

    private Exports amsl(Source source) {
        String identity = source.identity();
        Exports exports = loaded.get(identity);
        if (exports == null) {
            AmslParser.FileContext file = Parsers.amsl(source);
            loading.put(identity, source.name());
            exports = new AmslCompiler(this, source, file).compile();
            loading.remove(identity);
            loaded.put(identity, exports);
        }
        return exports;
    }

    <P extends Plugin> P plugin(Class<P> kind, Token name) {
        return plugins.stream()
                .filter(plugin -> kind.isInstance(plugin) && plugin.name().equals(name.getText()))
                .map(kind::cast)
                .findFirst()
                .orElseThrow(() -> Position.of(name)
                        .error("No plug-in supplies " + name.getText() + "; expected a " + kind.getSimpleName()
                                + " of that name"));
    }
}
