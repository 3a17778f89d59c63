package io.tightbeam.apsl.internal.model;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A type at one place in one message, where its arguments can be evaluated. One that gives null counts as absent. */
public record Slot(TypeUse type, Map<String, Object> scope) {
    public static Slot of(TypeDef.RecordDef message) {
        return new Slot(TypeUse.of(message, message.at()), Map.of());
    }

    public Slot with(TypeUse part) {
        return new Slot(part, scope);
    }

    public TypeDef def() {
        return type.def();
    }

    /** An argument of the type. */
    public @Nullable Object argument(String name) {
        return evaluate(type.def(), type.arguments(), name);
    }

    /** An argument of the codec. */
    public @Nullable Object setting(String name) {
        return evaluate(type.codec().def(), type.codec().arguments(), name);
    }

    public <T> T setting(String name, Class<T> kind, T fallback) {
        Object value = setting(name);
        return value == null ? fallback : kind.cast(value);
    }

    public <T> T requiredSetting(String name, Class<T> kind) {
        Object value = setting(name);
        if (value == null) {
            throw lacks(name);
        }
        return kind.cast(value);
    }

    public Mismatch lacks(String name) {
        return new Mismatch("expected a value for '" + name + "' but found null (" + type.at() + ")");
    }

    /** The arguments of a declared type, which are the scope of its first field. */
    public Map<String, Object> arguments() {
        return evaluateAll(type.def(), type.arguments());
    }

    public Map<String, Object> settings() {
        return evaluateAll(type.codec().def(), type.codec().arguments());
    }

    public Encoding encoding() {
        return type.codec().def() instanceof BasicCodec
                ? setting("encoding", Encoding.class, Encoding.UTF_8)
                : Encoding.UTF_8;
    }

    private Map<String, Object> evaluateAll(Definition def, Map<String, Argument> given) {
        Map<String, Object> values = new HashMap<>();
        for (String name : given.keySet()) {
            Object value = evaluate(def, given, name);
            if (value != null) {
                values.put(name, value);
            }
        }
        return values;
    }

    private @Nullable Object evaluate(Definition def, Map<String, Argument> given, String name) {
        if (!(given.get(name) instanceof Argument.Value argument)) {
            return null;
        }
        try {
            Object value = argument.expr().evaluate(scope);
            return Values.isNull(value)
                    ? null
                    : def.parameters().getOrDefault(name, Kind.ANY).convert(value);
        } catch (Mismatch e) {
            throw new Mismatch("in '" + name + "' (" + argument.at() + "), " + e.getMessage());
        }
    }
}
