package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.internal.model.Argument;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.syntax.Position;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.antlr.v4.runtime.tree.TerminalNode;

/** What an AMSL module declares: its types and codecs by name, and which of the types are messages. */
record Exports(Map<String, Argument> declared, Map<String, TypeDef.RecordDef> messages) {
    Exports only(List<TerminalNode> names) {
        Exports some = new Exports(new LinkedHashMap<>(), new LinkedHashMap<>());
        for (TerminalNode node : names) {
            String name = node.getText();
            Argument found = declared.get(name);
            if (found == null) {
                throw Position.of(node.getSymbol()).unknown("declaration", name, declared.keySet());
            }
            some.declared.put(name, found);
            if (messages.containsKey(name)) {
                some.messages.put(name, messages.get(name));
            }
        }
        return some;
    }
}
