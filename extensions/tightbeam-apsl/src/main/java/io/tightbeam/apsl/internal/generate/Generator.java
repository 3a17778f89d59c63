package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.Types;
import io.tightbeam.apsl.internal.wire.Encoder;
import io.tightbeam.apsl.internal.wire.Instance;
import io.tightbeam.apsl.internal.wire.Reading;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;

/** Makes messages. Each is encoded and decoded again before it is handed out, so the two can never disagree on it. */
public final class Generator {
    private static final int ATTEMPTS = 200;
    private static final int INVALID_ATTEMPTS = 60;
    private static final Overrides NO_OVERRIDES = new Overrides(List.of(), List.of());

    /** Bytes that are no message, and the field that makes them so. */
    public record Invalid(String field, byte[] bytes) {}

    private final Overrides overrides;
    private final int size;
    private final Predicate<Field> breakable;

    public Generator(Collection<TypeDef.RecordDef> messages, List<Overrides.Rule> rules, int size) {
        this.overrides = new Overrides(rules, messages);
        this.size = size;
        boolean anyStrict = Types.composites(messages).stream()
                .flatMap(type -> type.fields().stream())
                .anyMatch(Field::strict);
        this.breakable = anyStrict
                ? Field::strict
                : field -> !field.type().isContainer() && !(field.type().def() instanceof TypeDef.Composite);
    }

    /** Encodes the fields, and checks that the bytes decode to the same message. */
    public static Instance instance(TypeDef.RecordDef message, Object fields) {
        Encoder encoder = new Encoder(true, Generator::least);
        byte[] bytes = encoder.encode(message, fields);
        Reading reading = Reading.of(List.of(message), Bits.of(bytes));
        if (reading.matches().isEmpty()
                || reading.matches().get(0).bytes().length != bytes.length
                || !reading.matches().get(0).fields().equals(encoder.written())) {
            throw new Mismatch("expected the bytes to decode again, but "
                            + (reading.isRefused() ? reading.problem() : "they read as other values, or end elsewhere"))
                    .within(message.label());
        }
        return reading.matches().get(0);
    }

    private static Object least(Slot slot) {
        return new Attempt(new Draws(0, Scale.MINIMAL, 0), NO_OVERRIDES, Attempt.Sabotage.NONE).value(slot, List.of());
    }

    public Instance valid(TypeDef.RecordDef message, Random random) {
        return search(message, random, List.of(Scale.FREE, Scale.MODEST));
    }

    /** Returns an instance that is as small as can easily be found. */
    public Instance small(TypeDef.RecordDef message) {
        return search(message, new Random(0), List.of(Scale.MINIMAL, Scale.MODEST));
    }

    private Instance search(TypeDef.RecordDef message, Random random, List<Scale> scales) {
        String problem = "";
        for (int i = 0; i < ATTEMPTS; i++) {
            // One seed at each scale, so that the choices which led to a large value are kept and not lost with it.
            long seed = random.nextLong();
            for (Scale scale : scales) {
                try {
                    return instance(
                            message, attempt(seed, scale, Attempt.Sabotage.NONE).value(Slot.of(message), List.of()));
                } catch (Mismatch e) {
                    problem = e.getMessage();
                }
            }
        }
        throw message.at()
                .error("No " + message.label() + " could be made in " + ATTEMPTS + " attempts. The last ended at "
                        + problem);
    }

    /** Breaks one field of one of the {@code bases}, such that the bytes cannot even begin any of the {@code known}. */
    public Optional<Invalid> invalid(
            List<TypeDef.RecordDef> bases, Collection<TypeDef.RecordDef> known, Random random) {
        for (int i = 0; i < INVALID_ATTEMPTS && !bases.isEmpty(); i++) {
            Optional<Invalid> made = spoil(bases.get(random.nextInt(bases.size())), random)
                    .filter(invalid ->
                            Reading.of(known, Bits.of(invalid.bytes())).isRefused());
            if (made.isPresent()) {
                return made;
            }
        }
        return Optional.empty();
    }

    private Optional<Invalid> spoil(TypeDef.RecordDef message, Random random) {
        long seed = random.nextLong();
        try {
            Attempt survey = attempt(seed, Scale.MODEST, new Attempt.Sabotage(breakable, -1));
            survey.value(Slot.of(message), List.of());
            int target = random.nextInt(Math.max(1, survey.eligibleFields()));
            Attempt attempt = attempt(seed, Scale.MODEST, new Attempt.Sabotage(breakable, target));
            byte[] bytes =
                    new Encoder(false, Generator::least).encode(message, attempt.value(Slot.of(message), List.of()));
            return Optional.ofNullable(attempt.spoilt())
                    .map(field -> new Invalid(message.label() + "." + field, bytes));
        } catch (Mismatch deadEnd) {
            return Optional.empty();
        }
    }

    private Attempt attempt(long seed, Scale scale, Attempt.Sabotage sabotage) {
        return new Attempt(new Draws(seed, scale, size), overrides, sabotage);
    }
}
