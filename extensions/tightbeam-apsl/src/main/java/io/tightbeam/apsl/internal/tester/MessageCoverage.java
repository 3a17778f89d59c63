package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Coverage;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Types;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.wire.Instance;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Which statements of the AMSL some message has reached. A statement is a field of a record or a union, or a constant of
 * an enum; an Optional is two, empty and present. A type counts once, wherever it is used.
 */
final class MessageCoverage {
    private final Set<String> all;
    private final Map<String, Set<String>> unreached = new HashMap<>();
    private final Set<String> reached = new HashSet<>();

    MessageCoverage(Collection<TypeDef.RecordDef> messages) {
        all = statementsIn(messages);
        messages.forEach(message -> unreached.put(message.label(), statementsIn(List.of(message))));
    }

    private static Set<String> statementsIn(Collection<TypeDef.RecordDef> messages) {
        Set<String> all = new LinkedHashSet<>();
        for (TypeDef.Composite owner : Types.composites(messages)) {
            for (Field field : owner.fields()) {
                String name = owner.label() + "." + field.name();
                all.addAll(
                        field.type().def() == BasicType.OPTIONAL
                                ? List.of(state(name, true), state(name, false))
                                : List.of(name));
                listConstants(field.type().core().def(), all);
            }
            if (owner instanceof TypeDef.UnionDef union) {
                listConstants(union.tag().def(), all);
            }
        }
        return all;
    }

    private static void listConstants(TypeDef def, Set<String> all) {
        if (def instanceof TypeDef.EnumDef enumeration) {
            enumeration.constants().keySet().forEach(constant -> all.add(def.label() + "." + constant));
        }
    }

    private static String state(String field, boolean empty) {
        return field + (empty ? " (empty)" : " (present)");
    }

    void add(Instance message) {
        if (reached.addAll(statements(message))) {
            unreached.values().forEach(statements -> statements.removeAll(reached));
        }
    }

    /** Whether the types of that message have a statement that nothing has reached. */
    boolean hasUnreached(String message) {
        return !unreached.getOrDefault(message, Set.of()).isEmpty();
    }

    /** How many statements the message would be the first to reach. */
    long gain(Instance message) {
        return statements(message).stream()
                .filter(statement -> !reached.contains(statement))
                .count();
    }

    Coverage result() {
        return new Coverage(
                all.stream().filter(reached::contains).toList(),
                all.stream().filter(statement -> !reached.contains(statement)).toList());
    }

    private static Set<String> statements(Instance message) {
        Set<String> found = new HashSet<>();
        walk(Slot.of(message.def()).type(), message.fields(), found);
        return found;
    }

    private static void walk(TypeUse type, Object value, Set<String> found) {
        TypeDef def = type.def();
        if (Values.isNull(value)) {
            return;
        }
        if (type.isContainer()) {
            (def == BasicType.LIST ? (List<?>) value : List.of(value))
                    .forEach(element -> walk(type.content(), element, found));
        } else if (def instanceof TypeDef.EnumDef enumeration) {
            enumeration.constants().forEach((name, constant) -> {
                if (constant.equals(value)) {
                    found.add(def.label() + "." + name);
                }
            });
        } else if (def instanceof TypeDef.Composite composite) {
            for (Field field : composite.fields()) {
                Object part = ((Map<?, ?>) value).get(field.name());
                if (part != null) {
                    String name = def.label() + "." + field.name();
                    found.add(field.type().def() == BasicType.OPTIONAL ? state(name, Values.isNull(part)) : name);
                    walk(field.type(), part, found);
                }
            }
            if (def instanceof TypeDef.UnionDef union) {
                walk(union.tag(), union.chosenIn(value).tag(), found);
            }
        }
    }
}
