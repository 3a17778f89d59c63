package io.tightbeam.apsl.internal.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Walks the declared types that messages use. */
public final class Types {
    private Types() {}

    /** Returns the messages, and every record and union in them, each once. */
    public static List<TypeDef.Composite> composites(Collection<TypeDef.RecordDef> messages) {
        // By identity, as comparing two types would unfold them.
        Set<TypeDef> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<TypeDef.Composite> found = new ArrayList<>(messages);
        seen.addAll(messages);
        for (int i = 0; i < found.size(); i++) {
            for (Field field : found.get(i).fields()) {
                if (field.type().core().def() instanceof TypeDef.Composite composite && seen.add(composite)) {
                    found.add(composite);
                }
            }
        }
        return found;
    }
}
