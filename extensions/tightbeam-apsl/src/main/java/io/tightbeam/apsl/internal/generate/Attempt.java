package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.Expr;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One attempt at the value of a message, from the first field to the last. Throws {@link Mismatch} at a dead end. */
final class Attempt {
    /** Which field to spoil: number {@code target} of those that are eligible, or none if it is negative. */
    record Sabotage(Predicate<Field> eligible, int target) {
        static final Sabotage NONE = new Sabotage(field -> false, -1);
    }

    private final Draws draws;
    private final Overrides overrides;
    private final Sabotage sabotage;
    private final List<Overrides.Step> path = new ArrayList<>();
    private int eligible;
    private @Nullable String spoilt;

    Attempt(Draws draws, Overrides overrides, Sabotage sabotage) {
        this.draws = draws;
        this.overrides = overrides;
        this.sabotage = sabotage;
    }

    int eligibleFields() {
        return eligible;
    }

    /** The path of the field that was given a forbidden value. */
    @Nullable
    String spoilt() {
        return spoilt;
    }

    Object value(Slot stacked, List<Expr> wishes) {
        Slot slot = stacked.with(stacked.type().unstacked());
        draws.spend(0);
        if (slot.type().isContainer()) {
            return slot.def() == BasicType.LIST ? list(slot) : optional(slot, wishes);
        }
        Optional<Object> given = overrides.valueFor(slot, path, draws.random);
        if (given.isPresent()) {
            return given.get();
        } else if (slot.def() instanceof TypeDef.RecordDef def) {
            return record(def, slot, wishes);
        } else if (slot.def() instanceof TypeDef.UnionDef def) {
            return union(def, slot, Values.NULL);
        }
        Object fixed = slot.def() instanceof TypeDef.ExtensionDef ? null : slot.argument("value");
        return fixed != null ? fixed : LookAhead.steer(slot, scalar(slot), wishes, draws);
    }

    private Object scalar(Slot slot) {
        if (slot.def() instanceof TypeDef.EnumDef def) {
            return draws.oneOf(List.copyOf(def.constants().values()));
        } else if (slot.def() instanceof TypeDef.ExtensionDef def) {
            return Values.ofJava(def.plugin().generate(slot.arguments(), draws.random));
        }
        return switch ((BasicType) slot.def()) {
            case INTEGER -> ScalarValues.integer(slot, draws);
            case TEXT -> ScalarValues.text(slot, draws);
            case BINARY -> ScalarValues.binary(slot, draws);
            default -> draws.bool();
        };
    }

    private Object optional(Slot slot, List<Expr> wishes) {
        boolean present = slot.argument("is_empty") instanceof Boolean empty ? !empty : draws.bool();
        return present ? value(slot.with(slot.type().content()), wishes) : Values.NULL;
    }

    private List<Object> list(Slot slot) {
        Slot element = slot.with(slot.type().content());
        boolean endsInUnion = slot.type().isCodedBy(BasicCodec.TERMINATED_UNION_LIST);
        int count = draws.size(ScalarValues.sizes(slot, 1), 0, 0, any -> true);
        List<Object> elements = new ArrayList<>();
        while (elements.size() < count) {
            elements.add(
                    endsInUnion
                            ? union(
                                    (TypeDef.UnionDef) element.def(),
                                    element,
                                    slot.requiredSetting("terminator", Object.class))
                            : value(element, List.of()));
        }
        return elements;
    }

    private Map<String, Object> record(TypeDef.RecordDef def, Slot slot, List<Expr> wishes) {
        Map<String, Object> scope = slot.arguments();
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Field field : def.fields()) {
            Object value = field(
                    def,
                    field,
                    scope,
                    LookAhead.wishes(field.name(), def.outline().conditions(), scope, wishes));
            scope.put(field.name(), value);
            fields.put(field.name(), value);
        }
        return fields;
    }

    private Map<String, Object> union(TypeDef.UnionDef def, Slot slot, Object barredTag) {
        Object tag = slot.argument("tag");
        Field field = (tag == null ? weighted(def, barredTag) : def.tagged(tag)).field();
        return Map.of(field.name(), field(def, field, slot.arguments(), List.of()));
    }

    private TypeDef.Option weighted(TypeDef.UnionDef def, Object barredTag) {
        List<TypeDef.Option> options = def.options().stream()
                .filter(option -> option.weight() > 0 && !option.tag().equals(barredTag))
                .toList();
        if (options.isEmpty()) {
            throw new Mismatch("expected an option with a weight above 0");
        }
        long ticket = draws.scale == Scale.MINIMAL
                ? 0
                : draws.random.nextLong(
                        options.stream().mapToLong(TypeDef.Option::weight).sum());
        int chosen = 0;
        while (ticket >= options.get(chosen).weight()) {
            ticket -= options.get(chosen++).weight();
        }
        return options.get(chosen);
    }

    private Object field(TypeDef owner, Field field, Map<String, Object> scope, List<Expr> wishes) {
        path.add(new Overrides.Step(owner.label(), field.name()));
        try {
            Slot slot = new Slot(field.type().unstacked(), scope);
            Object value = value(slot, wishes);
            if (sabotage.eligible().test(field) && eligible++ == sabotage.target()) {
                value = Violations.near(slot, value, draws.random)
                        .orElseThrow(() -> new Mismatch("expected a value to be forbidden"));
                spoilt = path.stream().map(Overrides.Step::field).collect(Collectors.joining("."));
            }
            return value;
        } catch (Mismatch e) {
            throw e.within(field.name());
        } finally {
            path.remove(path.size() - 1);
        }
    }
}
