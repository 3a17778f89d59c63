package io.tightbeam.apsl;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.wire.Instance;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An instance of a message.
 *
 * <p>A field's value is a Boolean, a BigInteger, a String, {@link Bits} or a List. A record is a Map of its fields, a union
 * a Map of its one field, and an enum the value of its constant. An Optional is its subject, or {@code Optional.empty()}.
 */
public final class Message {
    private final Instance instance;

    Message(Instance instance) {
        this.instance = instance;
    }

    public String name() {
        return instance.name();
    }

    /** The fields, in order. */
    public Map<String, Object> fields() {
        return instance.fields();
    }

    /**
     * Returns the value at a path of field names and list indexes, such as {@code frame.payload} or {@code items.0.id}.
     *
     * @throws IllegalArgumentException if this instance has nothing there
     */
    public Object get(String path) {
        Object value = fields();
        for (String step : path.split("\\.", -1)) {
            if (value instanceof List<?> list && step.matches("[0-9]{1,9}") && Integer.parseInt(step) < list.size()) {
                value = list.get(Integer.parseInt(step));
            } else if (value instanceof Map<?, ?> map && map.containsKey(step)) {
                value = requireNonNull(map.get(step));
            } else {
                throw new IllegalArgumentException("This " + name() + " has no '" + step + "' on the path " + path);
            }
        }
        return value;
    }

    public byte[] bytes() {
        return instance.bytes().clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Message that && name().equals(that.name()) && fields().equals(that.fields());
    }

    @Override
    public int hashCode() {
        return Objects.hash(name(), fields());
    }

    /** Returns the name and every field, in printable ASCII. */
    @Override
    public String toString() {
        return name() + " " + Values.show(fields());
    }
}
