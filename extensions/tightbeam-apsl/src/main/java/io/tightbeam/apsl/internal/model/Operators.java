package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.Bits;
import java.math.BigInteger;

/** The operators that need both operands. Division rounds down, and a remainder has the divisor's sign. */
final class Operators {
    private static final int MAX_BITS = 1 << 16;

    private Operators() {}

    static Object apply(String operator, Object left, Object right) {
        if (operator.equals("==") || operator.equals("!=")) {
            if (left.getClass() != right.getClass() && isScalar(left) && isScalar(right)) {
                throw Mismatch.expected("something to compare with " + Values.brief(left), right);
            }
            return left.equals(right) == operator.equals("==");
        }
        if (operator.equals("+") && left instanceof String text) {
            String more = Values.as(String.class, "text to add to text", right);
            requireSmall((long) text.length() + more.length(), Values.MAX_BYTES);
            return text + more;
        }
        BigInteger a = Values.integer(left);
        BigInteger b = Values.integer(right);
        return switch (operator) {
            case "<" -> a.compareTo(b) < 0;
            case "<=" -> a.compareTo(b) <= 0;
            case ">" -> a.compareTo(b) > 0;
            case ">=" -> a.compareTo(b) >= 0;
            case "+" -> a.add(b);
            case "-" -> a.subtract(b);
            case "*" -> multiply(a, b);
            case "//" -> a.subtract(remainder(a, b)).divide(b);
            case "%" -> remainder(a, b);
            default -> power(a, b);
        };
    }

    private static boolean isScalar(Object value) {
        return value instanceof Boolean
                || value instanceof BigInteger
                || value instanceof String
                || value instanceof Bits;
    }

    private static BigInteger multiply(BigInteger a, BigInteger b) {
        requireSmall((long) a.bitLength() + b.bitLength(), MAX_BITS);
        return a.multiply(b);
    }

    private static BigInteger remainder(BigInteger a, BigInteger b) {
        if (b.signum() == 0) {
            throw Mismatch.expected("a divisor other than 0", b);
        }
        BigInteger rest = a.mod(b.abs());
        return b.signum() < 0 && rest.signum() != 0 ? rest.add(b) : rest;
    }

    private static BigInteger power(BigInteger base, BigInteger exponent) {
        if (exponent.signum() < 0 || exponent.bitLength() > 16) {
            throw Mismatch.expected("an exponent from 0 to 65535", exponent);
        }
        requireSmall((long) base.bitLength() * exponent.intValue(), MAX_BITS);
        return base.pow(exponent.intValue());
    }

    private static void requireSmall(long size, int limit) {
        if (size > limit) {
            throw new Mismatch("expected a smaller result; this one is too large to compute");
        }
    }
}
