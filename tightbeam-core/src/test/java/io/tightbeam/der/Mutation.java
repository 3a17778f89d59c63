package io.tightbeam.der;

import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** One small change to an encoding. Changes within the length reach deepest, so most are of that kind. */
record Mutation(int kind, int place, byte value) {
    static Arbitrary<List<Mutation>> lists() {
        return Combinators.combine(
                        Arbitraries.integers().between(0, 7),
                        Arbitraries.randomValue(random -> random.nextInt(1 << 20)),
                        Arbitraries.bytes())
                .as(Mutation::new)
                .list()
                .ofSize(40);
    }

    byte[] apply(byte[] der) {
        int at = place % der.length;
        byte[] changed = Arrays.copyOf(der, der.length + (kind == 0 ? 1 : 0));
        switch (kind) {
            case 0 -> {
                System.arraycopy(der, at, changed, at + 1, der.length - at);
                changed[at] = value;
            }
            case 1 -> changed = Arrays.copyOf(der, at);
            case 2, 3, 4 -> changed[at] ^= (byte) (1 << (value & 7));
            default -> changed[at] = value;
        }
        return changed;
    }
}
