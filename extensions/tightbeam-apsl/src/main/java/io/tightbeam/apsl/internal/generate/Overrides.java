package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Types;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.syntax.Names;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The user's values for some fields, each named as {@code Owner.field}, as a longer path, or by its type. */
public final class Overrides {
    /** Gives a field's value always, or for one that is only {@code preferred}, half the time. */
    public record Rule(String target, Function<Random, ?> source, boolean preferred) {}

    /** A field on the way down from the message. */
    record Step(String owner, String field) {}

    private final List<Rule> rules;

    /** Takes the rules, of which a later one goes before an earlier one. */
    public Overrides(List<Rule> rules, Collection<TypeDef.RecordDef> messages) {
        this.rules = rules;
        Map<String, List<Field>> owners = Types.composites(messages).stream()
                .collect(Collectors.toMap(TypeDef::label, TypeDef.Composite::fields, (first, second) -> first));
        rules.forEach(rule -> requireKnown(rule.target(), owners));
    }

    private static void requireKnown(String target, Map<String, List<Field>> owners) {
        List<String> path = List.of(target.split("\\.", -1));
        if (path.size() == 1) {
            require(
                    "type",
                    target,
                    owners.values().stream()
                            .flatMap(List::stream)
                            .flatMap(field -> field.type().core().names().stream())
                            .toList());
            return;
        }
        require("message, record or union", path.get(0), owners.keySet());
        List<Field> fields = owners.getOrDefault(path.get(0), List.of());
        for (String name : path.subList(1, path.size())) {
            List<String> names = fields.stream().map(Field::name).toList();
            require("field", name, names);
            fields = fields.get(names.indexOf(name)).type().core().def() instanceof TypeDef.Composite composite
                    ? composite.fields()
                    : List.of();
        }
    }

    private static void require(String kind, String name, Collection<String> known) {
        if (!known.contains(name)) {
            throw new IllegalArgumentException(Names.unknown(kind, name, known));
        }
    }

    /** Returns the user's value for the place, if there is one this time. */
    Optional<Object> valueFor(Slot slot, List<Step> path, Random random) {
        for (int i = rules.size() - 1; i >= 0; i--) {
            Rule rule = rules.get(i);
            if (applies(rule.target(), slot, path) && (!rule.preferred() || random.nextBoolean())) {
                try {
                    Object value =
                            convert(slot.type(), Values.ofJava(rule.source().apply(random)));
                    Refinements.check(slot, value);
                    return Optional.of(value);
                } catch (Mismatch e) {
                    throw new Mismatch("in the value given for " + rule.target() + ", " + e.getMessage());
                }
            }
        }
        return Optional.empty();
    }

    private static boolean applies(String target, Slot slot, List<Step> path) {
        String fields = "";
        for (int i = path.size() - 1; i >= 0; i--) {
            fields = "." + path.get(i).field() + fields;
            if (target.equals(path.get(i).owner() + fields)) {
                return true;
            }
        }
        return slot.type().names().contains(target);
    }

    /** Reads text as the type would have it, since a command line has nothing else. */
    private static Object convert(TypeUse type, Object value) {
        if (!(value instanceof String text)) {
            return value;
        } else if (type.def() instanceof TypeDef.EnumDef def && def.constants().containsKey(text)) {
            return def.constants().get(text);
        } else if (type.def() instanceof TypeDef.Backed) {
            return convert(type.backing(), text);
        } else if (type.def() == BasicType.INTEGER && text.matches("-?[0-9]+")) {
            return new BigInteger(text);
        } else if (type.def() == BasicType.BOOL && text.matches("true|false")) {
            return Boolean.valueOf(text);
        }
        return type.def() == BasicType.BINARY && text.matches("\\p{XDigit}*") && text.length() % 2 == 0
                ? Bits.of(HexFormat.of().parseHex(text))
                : text;
    }
}
