package io.tightbeam.apsl.internal.compile;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.internal.model.Argument;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.CodecUse;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.syntax.AmslParser;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.syntax.Position;
import io.tightbeam.apsl.internal.syntax.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;

/** The names of one AMSL module. Declarations come in any order, so each is compiled when it is first needed. */
final class AmslCompiler {
    private static final int MAX_DEPTH = 48;
    private static final Position BUILT_IN = new Position("the language", 0, 0);

    private final Loader loader;
    private final Map<String, Argument> compiled = new HashMap<>();
    private final Map<String, Integer> depths = new HashMap<>();
    private final Map<String, AmslParser.DeclarationContext> declared = new LinkedHashMap<>();
    private final Map<String, AmslParser.DefaultCodecContext> defaults = new LinkedHashMap<>();
    private final Map<String, Set<String>> enumsByConstant = new HashMap<>();
    private final List<String> compiling = new ArrayList<>();
    private final Uses uses = new Uses(this);

    AmslCompiler(Loader loader, Source source, AmslParser.FileContext file) {
        this.loader = loader;
        Stream.of(BasicType.values()).forEach(type -> compiled.put(type.label(), TypeUse.of(type, BUILT_IN)));
        Stream.of(BasicCodec.values())
                .forEach(codec -> compiled.put(codec.label(), new CodecUse(codec, Map.of(), BUILT_IN)));
        for (AmslParser.ImportingContext statement : file.importing()) {
            Token path = statement.TEXT().getSymbol();
            loader.imported(source, path, statement.NAME()).declared().forEach((name, use) -> adopt(name, use, path));
        }
        file.declaration().forEach(this::declare);
    }

    private void adopt(String name, Argument use, Token path) {
        Argument earlier = compiled.putIfAbsent(name, use);
        if (earlier != null && !earlier.at().equals(use.at())) {
            throw Position.of(path)
                    .error(name + " is imported twice; expected only one of " + earlier.at() + " and " + use.at());
        }
        if (use instanceof TypeUse type
                && type.def() instanceof TypeDef.EnumDef def
                && def.label().equals(name)) {
            def.constants().keySet().forEach(constant -> noteConstant(constant, name));
        }
    }

    private void declare(AmslParser.DeclarationContext declaration) {
        Token token = nameOf(declaration);
        String name = token.getText();
        if (declaration instanceof AmslParser.DefaultCodecContext choice) {
            if (defaults.put(name, choice) != null) {
                throw Position.of(token).error(name + " has a default codec already; expected only one");
            }
        } else if (compiled.containsKey(name) || declared.put(name, declaration) != null) {
            throw Position.of(token)
                    .error(name + " is " + (compiled.containsKey(name) ? "built in or imported" : "declared twice")
                            + "; expected a new name");
        } else if (declaration instanceof AmslParser.EnumerationContext enumeration) {
            enumeration
                    .constant()
                    .forEach(constant -> noteConstant(constant.id().getText(), name));
        }
    }

    private void noteConstant(String constant, String enumeration) {
        enumsByConstant.computeIfAbsent(constant, fresh -> new TreeSet<>()).add(enumeration);
    }

    static Token nameOf(AmslParser.DeclarationContext declaration) {
        return declaration.getToken(AmslParser.NAME, 0).getSymbol();
    }

    Exports compile() {
        Exports exports = new Exports(new LinkedHashMap<>(), new LinkedHashMap<>());
        defaults.forEach((name, choice) -> CodecCheck.requireFit(uses.named(choice.name)));
        declared.forEach((name, declaration) -> {
            Argument found = find(name, "name", Position.of(nameOf(declaration)));
            Argument use = found instanceof TypeUse type ? withDefault(name, type) : found;
            exports.declared().put(name, use);
            if (declaration instanceof AmslParser.MessageContext) {
                exports.messages().put(name, (TypeDef.RecordDef) ((TypeUse) use).def());
            }
        });
        return exports;
    }

    /** Returns the type or codec of that name. */
    Argument find(String name, String kind, Position at) {
        Argument found = compiled.get(name);
        if (found == null) {
            found = compileDeclared(name, kind, at);
        }
        if (!compiling.isEmpty()) {
            int depth = depths.getOrDefault(name, 0) + 1;
            requireShallow(depth, at);
            depths.merge(compiling.get(compiling.size() - 1), depth, Math::max);
        }
        return found;
    }

    /** Returns the type with the codec that this module makes the default for that name, if it does. */
    TypeUse withDefault(String name, TypeUse type) {
        AmslParser.DefaultCodecContext choice = defaults.get(name);
        return choice == null ? type : type.as(uses.codec(choice.use(), Map.of()));
    }

    private Argument compileDeclared(String name, String kind, Position at) {
        AmslParser.DeclarationContext declaration = declared.get(name);
        if (declaration == null) {
            throw at.unknown(
                    kind,
                    name,
                    Stream.concat(compiled.keySet().stream(), declared.keySet().stream())
                            .toList());
        }
        if (compiling.contains(name)) {
            List<String> cycle = compiling.subList(compiling.indexOf(name), compiling.size());
            throw at.error("Declarations form a cycle: " + String.join(" -> ", cycle) + " -> " + name
                    + "; expected none to contain itself");
        }
        requireShallow(compiling.size(), at);
        compiling.add(name);
        Argument use = new Declarations(uses, loader).compile(declaration);
        compiling.remove(name);
        compiled.put(name, use);
        return use;
    }

    private static void requireShallow(int depth, Position at) {
        if (depth > MAX_DEPTH) {
            throw at.error("Declarations nest too deeply; expected at most " + MAX_DEPTH + " levels");
        }
    }

    /** Returns the value of an enum's constant. The names in {@code scope} serve only the error. */
    Object constant(String name, Position at, Set<String> scope) {
        Set<String> owners = enumsByConstant.get(name);
        if (owners == null) {
            throw at.unknown(
                    "parameter, earlier field or constant",
                    name,
                    Stream.concat(scope.stream(), enumsByConstant.keySet().stream())
                            .toList());
        }
        if (owners.size() > 1) {
            throw at.error(
                    "'" + name + "' could belong to " + Names.either(owners) + "; expected a constant of one enum");
        }
        String enumeration = owners.iterator().next();
        TypeUse owner = (TypeUse)
                (compiled.containsKey(enumeration)
                        ? compiled.get(enumeration)
                        : compileDeclared(enumeration, "enum", at));
        return requireNonNull(((TypeDef.EnumDef) owner.def()).constants().get(name));
    }
}
