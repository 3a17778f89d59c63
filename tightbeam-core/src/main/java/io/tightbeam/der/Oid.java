package io.tightbeam.der;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An ASN.1 object identifier. */
public final class Oid {
    /** Room for a UUID arc and plenty below it; the bound keeps {@link #toString} cheap on hostile input. */
    static final int MAX_LENGTH = 64;

    private static final Pattern DOTTED = Pattern.compile("[012](\\.(0|[1-9][0-9]{0,134})){1,64}");
    private static final BigInteger FORTY = BigInteger.valueOf(40);

    final byte[] content;

    Oid(byte[] content) {
        this.content = content;
    }

    /** Parses the dotted form, such as {@code 1.2.840.113549.1.7.1}. */
    public static Oid of(String dotted) {
        if (!DOTTED.matcher(dotted).matches()) {
            throw new IllegalArgumentException("'" + dotted + "' is not an object identifier such as 1.2.840.113549");
        }
        List<BigInteger> arcs =
                Arrays.stream(dotted.split("\\.")).map(BigInteger::new).toList();
        if (!arcs.get(0).equals(BigInteger.TWO) && arcs.get(1).compareTo(FORTY) >= 0) {
            throw new IllegalArgumentException("The second arc of '" + dotted + "' must be below 40");
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        writeArc(out, arcs.get(0).multiply(FORTY).add(arcs.get(1)));
        arcs.subList(2, arcs.size()).forEach(arc -> writeArc(out, arc));
        if (out.size() > MAX_LENGTH) {
            throw new IllegalArgumentException("'" + dotted + "' takes more than " + MAX_LENGTH + " octets");
        }
        return new Oid(out.toByteArray());
    }

    private static void writeArc(ByteArrayOutputStream out, BigInteger arc) {
        for (int group = Math.max(0, arc.bitLength() - 1) / 7; group >= 0; group--) {
            out.write((arc.shiftRight(7 * group).intValue() & 0x7f) | (group > 0 ? 0x80 : 0));
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Oid oid && Arrays.equals(content, oid.content);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(content);
    }

    /** Returns the dotted form. */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        BigInteger arc = BigInteger.ZERO;
        for (byte octet : content) {
            arc = arc.shiftLeft(7).or(BigInteger.valueOf(octet & 0x7f));
            if (octet >= 0) {
                if (text.isEmpty()) {
                    BigInteger first = arc.divide(FORTY).min(BigInteger.TWO);
                    text.append(first);
                    arc = arc.subtract(first.multiply(FORTY));
                }
                text.append('.').append(arc);
                arc = BigInteger.ZERO;
            }
        }
        return text.toString();
    }
}
