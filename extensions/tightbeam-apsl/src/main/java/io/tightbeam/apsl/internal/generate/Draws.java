package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Sizes;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.wire.Scalars;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The random choices of one attempt at a message. */
final class Draws {
    private static final int FREE_BITS = 8 << 17;
    private static final int FREE_VALUES = 20_000;
    private static final int MAX_BOUNDARY_ELEMENTS = 1024;

    final Random random;
    final Scale scale;
    private final int size;
    private long bits;
    private int values;

    Draws(long seed, Scale scale, int size) {
        this.random = new Random(seed);
        this.scale = scale;
        this.size = size;
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(scale == Scale.MINIMAL ? 0 : random.nextInt(choices.size()));
    }

    boolean bool() {
        return oneOf(List.of(false, true));
    }

    /** Counts a value of {@code length} bits against the size of the message. */
    void spend(long length) {
        bits += length;
        boolean free = scale == Scale.FREE;
        if (bits > (free ? 2L * FREE_BITS : Values.MAX_BITS) || ++values > (free ? FREE_VALUES : Values.MAX_VALUES)) {
            throw new Mismatch("expected a message of at most " + Values.MAX_BYTES + " bytes and " + Values.MAX_VALUES
                    + " values");
        }
    }

    BigInteger integer(Scalars.Range range) {
        BigInteger anchor = range.clamp(BigInteger.ZERO);
        BigInteger span = range.max().subtract(range.min()).add(BigInteger.ONE);
        BigInteger uniform = range.min().add(new BigInteger(span.bitLength() + 32, random).mod(span));
        BigInteger step = BigInteger.valueOf(random.nextInt(2));
        BigInteger power = BigInteger.ONE.shiftLeft(random.nextInt(span.bitLength()));
        BigInteger edge = (range.min().signum() < 0 && random.nextBoolean() ? power.negate() : power).subtract(step);
        BigInteger near = anchor.add(BigInteger.valueOf(random.nextInt(3) - 1L));
        BigInteger drawn = range.clamp(oneOf(List.of(
                anchor,
                range.min().add(step),
                range.max().subtract(step),
                near,
                edge,
                uniform,
                uniform,
                uniform,
                uniform,
                uniform)));
        return scale == Scale.FREE
                ? drawn
                : anchor.add(drawn.subtract(anchor).remainder(BigInteger.valueOf(size + 1L)));
    }

    /**
     * Picks a size that is {@code possible}: the least, the greatest, or one a little above the least.
     *
     * @param unit the bits in one step of size, or 0 for elements of a list
     * @param gap how far to search for the least
     */
    int size(Sizes sizes, int unit, int gap, IntPredicate possible) {
        int last = (int) Math.min(sizes.max(), (long) sizes.min() + gap);
        int least = IntStream.rangeClosed(sizes.min(), last)
                .filter(possible)
                .findFirst()
                .orElseThrow(
                        () -> new Mismatch("expected some value to fit the size, the patterns and the codec together"));
        int reach = (int) Math.min(sizes.max(), least + (long) size * (unit == 1 ? 8 : 1));
        int[] usual = IntStream.rangeClosed(least, reach).filter(possible).toArray();
        int ordinary = usual[random.nextInt(usual.length)];
        boolean affordable = sizes.max() <= (unit == 0 ? MAX_BOUNDARY_ELEMENTS : FREE_BITS / unit);
        int greatest = affordable && scale == Scale.FREE ? sizes.max() : reach;
        int chosen = oneOf(List.of(least, greatest, ordinary, ordinary, ordinary, ordinary, ordinary, ordinary));
        while (!possible.test(chosen)) {
            chosen--;
        }
        spend((long) chosen * unit);
        return chosen;
    }
}
