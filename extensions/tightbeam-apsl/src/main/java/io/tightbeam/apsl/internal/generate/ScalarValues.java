package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Sizes;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.regex.Regex;
import io.tightbeam.apsl.internal.regex.Sampler;
import io.tightbeam.apsl.internal.wire.Scalars;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** Draws an Integer, a Text or a Binary that its type allows and its codec can write. */
final class ScalarValues {
    private static final BigInteger WIDE = BigInteger.ONE.shiftLeft(64);

    private ScalarValues() {}

    static BigInteger integer(Slot slot, Draws draws) {
        Scalars.Range range = range(slot);
        if (range.min().compareTo(range.max()) > 0) {
            throw new Mismatch("expected some number to fit both the bounds and the codec");
        }
        return draws.integer(range);
    }

    static Scalars.Range range(Slot slot) {
        Scalars.Range capacity = Scalars.capacity(slot);
        BigInteger min = (BigInteger) slot.argument("min");
        BigInteger max = (BigInteger) slot.argument("max");
        if (capacity == null) {
            return new Scalars.Range(min == null ? WIDE.negate() : min, max == null ? WIDE : max);
        }
        return new Scalars.Range(
                min == null ? capacity.min() : min.max(capacity.min()),
                max == null ? capacity.max() : max.min(capacity.max()));
    }

    static String text(Slot slot, Draws draws) {
        boolean terminated = slot.type().isCodedBy(BasicCodec.TERMINATED_TEXT);
        List<Regex> excluded =
                terminated ? List.of(Regex.literal(slot.requiredSetting("terminator", String.class))) : List.of();
        Sampler sampler = Refinements.language(slot, List.of(slot.encoding().repertoire()), excluded)
                .sampler();
        return sampler.sample(draws.size(sizes(slot, 1), 8, sampler.widestGap(), sampler::hasLength), draws.random);
    }

    static Bits binary(Slot slot, Draws draws) {
        int factor = slot.type().isCodedBy(BasicCodec.LENGTH_PREFIX_BINARY)
                ? slot.setting("length_factor", Integer.class, 1)
                : 8;
        Sizes sizes = sizes(slot, factor);
        if (slot.argument("hex_pattern") instanceof Regex pattern) {
            Sampler sampler = Refinements.hexLanguage(pattern).sampler();
            int length = draws.size(
                    sizes, 1, 4 * sampler.widestGap() + 8, bits -> bits % 8 == 0 && sampler.hasLength(bits / 4));
            return Bits.of(HexFormat.of().parseHex(sampler.sample(length / 4, draws.random)));
        }
        // Whole bytes where there is a choice, as a message must come to whole bytes.
        int step = IntStream.of(factor % 8 == 0 ? factor : 8 * factor, factor)
                .filter(unit -> sizes.max() / unit * unit >= sizes.min())
                .findFirst()
                .orElse(1);
        int length = draws.size(sizes, 1, step, bits -> bits % step == 0);
        byte[] bytes = new byte[(length + 7) / 8];
        if (draws.scale != Scale.MINIMAL) {
            draws.random.nextBytes(bytes);
        }
        return Bits.of(bytes).slice(0, length);
    }

    /** The sizes that the type allows and that a prefix can state. */
    static Sizes sizes(Slot slot, int factor) {
        Sizes sizes = Sizes.of(slot);
        TypeUse prefix = slot.type().prefix();
        Scalars.Range capacity = prefix == null ? null : Scalars.capacity(slot.with(prefix));
        if (capacity == null) {
            return sizes;
        }
        return new Sizes(
                sizes.min(),
                capacity.max()
                        .multiply(BigInteger.valueOf(factor))
                        .min(BigInteger.valueOf(sizes.max()))
                        .intValue());
    }
}
