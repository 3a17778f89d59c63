package io.tightbeam.sample;

import io.tightbeam.der.Tag;
import io.tightbeam.frame.Beamable;

/** A request to {@code calc}: a CHOICE, whose tags tell the alternatives apart on the wire. */
@Beamable
sealed interface Calculation {
    /** Returns the result, or throws {@link ArithmeticException} if there is none that fits. */
    long result();

    @Tag(0)
    record Add(long left, long right) implements Calculation {
        @Override
        public long result() {
            return Math.addExact(left, right);
        }
    }

    @Tag(1)
    record Multiply(long left, long right) implements Calculation {
        @Override
        public long result() {
            return Math.multiplyExact(left, right);
        }
    }

    @Tag(2)
    record Divide(long dividend, long divisor) implements Calculation {
        @Override
        public long result() {
            return divisor == -1 ? Math.negateExact(dividend) : dividend / divisor;
        }
    }
}
