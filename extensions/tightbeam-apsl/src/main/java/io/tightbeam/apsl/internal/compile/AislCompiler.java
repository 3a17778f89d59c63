package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.syntax.AislParser;
import io.tightbeam.apsl.internal.syntax.Position;
import io.tightbeam.apsl.internal.syntax.Source;
import java.util.LinkedHashMap;
import java.util.Map;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.TerminalNode;

/** Compiles an AISL module: gathers the messages that it imports, and compiles each actor over them. */
final class AislCompiler {
    private final Loader loader;
    private final Source source;
    private final Map<String, TypeDef.RecordDef> messages = new LinkedHashMap<>();

    AislCompiler(Loader loader, Source source) {
        this.loader = loader;
        this.source = source;
    }

    Loader.Compiled compile(AislParser.FileContext file) {
        file.importing().forEach(this::adopt);
        Map<String, Actor> actors = new LinkedHashMap<>();
        for (AislParser.ActorContext actor : file.actor()) {
            String name = actor.NAME().getText();
            if (actors.put(name, new ActorCompiler(actor, messages.keySet()).compile()) != null) {
                throw Position.of(actor.NAME().getSymbol()).error(name + " is declared twice; expected a new name");
            }
        }
        return new Loader.Compiled(messages, actors);
    }

    private void adopt(AislParser.ImportingContext statement) {
        Token path = statement.TEXT().getSymbol();
        Map<String, TypeDef.RecordDef> imported =
                loader.imported(source, path, statement.NAME()).messages();
        for (TerminalNode name : statement.NAME()) {
            if (!imported.containsKey(name.getText())) {
                throw Position.of(name.getSymbol())
                        .error("Expected a message, but " + name.getText() + " is something else");
            }
        }
        imported.forEach((name, message) -> {
            TypeDef.RecordDef earlier = messages.putIfAbsent(name, message);
            if (earlier != null && !earlier.at().equals(message.at())) {
                throw Position.of(path)
                        .error(name + " is imported twice; expected only one of " + earlier.at() + " and "
                                + message.at());
            }
        });
    }
}
