package io.tightbeam.apsl;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.internal.generate.Generator;
import io.tightbeam.apsl.internal.generate.Overrides;
import io.tightbeam.apsl.internal.model.TypeDef;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * How to generate field values. It is immutable.
 *
 * <p>A target is a field, as {@code Login.user}, starting from any message, record or union; a longer path, as {@code
 * Handshake.host.value}; or the name of a type. On an Optional or a List it sets what is inside. A later rule goes before
 * an earlier one. Text is read as the field needs it: as a number, a Bool, hexadecimal bytes or an enum's constant.
 */
public final class Generation {
    private static final int MAX_SIZE = 1 << 16;

    private final int size;
    private final List<Overrides.Rule> rules;

    private Generation(int size, List<Overrides.Rule> rules) {
        this.size = size;
        this.rules = rules;
    }

    public static Generation defaults() {
        return new Generation(16, List.of());
    }

    /** Sets how far an ordinary value goes past its least size, in characters, bytes or elements. The default is 16. */
    public Generation size(int size) {
        if (size < 0 || size > MAX_SIZE) {
            throw new IllegalArgumentException("size is " + size + "; expected 0 to " + MAX_SIZE);
        }
        return new Generation(size, rules);
    }

    /** Gives the target this value every time. */
    public Generation set(String target, Object value) {
        requireNonNull(value, "value");
        return using(target, random -> value);
    }

    /** Gives the target one of these values half the time. */
    public Generation prefer(String target, Object... values) {
        List<Object> choices = List.of(values);
        if (choices.isEmpty()) {
            throw new IllegalArgumentException("No value is preferred for " + target + "; expected at least one");
        }
        return with(new Overrides.Rule(target, random -> choices.get(random.nextInt(choices.size())), true));
    }

    /** Gives the target a generator of its own. It may be called for attempts that are then thrown away. */
    public Generation using(String target, Function<Random, ?> generator) {
        return with(new Overrides.Rule(target, generator, false));
    }

    private Generation with(Overrides.Rule rule) {
        return new Generation(
                size, Stream.concat(rules.stream(), Stream.of(rule)).toList());
    }

    Generator generator(Collection<TypeDef.RecordDef> messages) {
        return new Generator(messages, rules, size);
    }
}
