package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Sizes;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.wire.Scalars;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Finds a value that a scalar's type refuses, close to one that it allows. */
final class Violations {
    private Violations() {}

    static Optional<Object> near(Slot slot, Object valid, Random random) {
        List<Object> candidates = new ArrayList<>(candidates(slot, valid, random));
        Collections.shuffle(candidates, random);
        // Another constant of an enum is most likely a valid message of another kind.
        return candidates.stream()
                .filter(value -> !(slot.def() instanceof TypeDef.EnumDef def
                        && def.constants().containsValue(value)))
                .filter(value -> !Refinements.allow(slot, value))
                .findFirst();
    }

    private static List<Object> candidates(Slot slot, Object valid, Random random) {
        if (valid instanceof Boolean bool) {
            return List.of(!bool);
        } else if (valid instanceof BigInteger number) {
            return numbers(slot, number);
        } else if (valid instanceof String text) {
            return texts(slot, text);
        }
        Bits bits = (Bits) valid;
        List<Object> changed = new ArrayList<>();
        if (bits.length() > 0) {
            changed.add(Bits.of(bits.toUnsigned().flipBit(random.nextInt(bits.length())), bits.length()));
        }
        if (slot.def() == BasicType.BINARY && !slot.type().isCodedBy(BasicCodec.FIXED_LENGTH_BINARY)) {
            beyond(Sizes.of(slot), 8).forEach(length -> changed.add(Bits.of(BigInteger.ZERO, length)));
        }
        return changed;
    }

    private static List<Object> numbers(Slot slot, BigInteger valid) {
        Scalars.Range capacity = Scalars.capacity(slot);
        return Stream.of(valid, slot.argument("min"), slot.argument("max"))
                .filter(BigInteger.class::isInstance)
                .map(BigInteger.class::cast)
                .flatMap(from ->
                        LongStream.of(-1, 1, 3, 8).mapToObj(BigInteger::valueOf).map(from::add))
                .<Object>map(number -> capacity == null ? number : capacity.clamp(number))
                .toList();
    }

    private static List<Object> texts(Slot slot, String valid) {
        boolean worded = slot.def() != BasicType.TEXT || slot.argument("value") != null;
        boolean resizable = !slot.type().isCodedBy(BasicCodec.FIXED_COUNT_TEXT);
        String stem = valid.isEmpty() ? "" : valid.substring(0, valid.offsetByCodePoints(valid.length(), -1));
        List<Object> changed = new ArrayList<>();
        (worded ? "Z9" : "Z9 ~\u0001é")
                .chars()
                .mapToObj(Character::toString)
                .forEach(stray -> changed.add(resizable ? valid + stray : stem + stray));
        if (resizable && !worded) {
            beyond(Sizes.of(slot), 1).forEach(count -> changed.add("a".repeat(count)));
        }
        return changed;
    }

    private static IntStream beyond(Sizes sizes, int step) {
        return IntStream.of(sizes.min() - step, sizes.max() + step).filter(size -> size >= 0 && size < 1 << 20);
    }
}
