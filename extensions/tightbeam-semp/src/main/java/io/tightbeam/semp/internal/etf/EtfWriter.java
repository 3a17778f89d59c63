package io.tightbeam.semp.internal.etf;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.Term;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/** Writes a term in the forms that OTP 26 prefers, with a map's keys in order. */
public final class EtfWriter {
    private static final int MAX_U8 = 0xff;
    private static final int MAX_U16 = 0xffff;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    private EtfWriter() {}

    /** Returns the encoding, or throws {@link IllegalArgumentException} for a term that we would refuse to read. */
    public static byte[] write(Term term) {
        EtfWriter writer = new EtfWriter();
        writer.out.write(Etf.VERSION);
        writer.term(term, 0);
        return writer.out.toByteArray();
    }

    private void term(Term term, int depth) {
        if (term instanceof Term.Atom atom) {
            byte[] name = Utf8.encode(atom.name());
            header(name.length, Etf.SMALL_ATOM, Etf.ATOM, Short.BYTES);
            out.writeBytes(name);
        } else if (term instanceof Term.Int integer) {
            integer(integer.value());
        } else if (term instanceof Term.Real real) {
            tagged(Etf.FLOAT, Double.doubleToLongBits(real.value()), Long.BYTES);
        } else if (term instanceof Term.Binary binary) {
            byte[] bytes = binary.bytes();
            tagged(Etf.BINARY, bytes.length, Integer.BYTES);
            out.writeBytes(bytes);
        } else if (term instanceof Term.Tuple tuple) {
            header(tuple.elements().size(), Etf.SMALL_TUPLE, Etf.LARGE_TUPLE, Integer.BYTES);
            elements(tuple.elements(), depth);
        } else if (term instanceof Term.ListOf list) {
            list(list.elements(), depth);
        } else if (term instanceof Term.MapOf map) {
            tagged(Etf.MAP, map.entries().size(), Integer.BYTES);
            elements(
                    map.entries().entrySet().stream()
                            .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                            .toList(),
                    depth);
        }
    }

    private void integer(BigInteger value) {
        if (isByte(value)) {
            tagged(Etf.SMALL_INTEGER, value.intValue(), 1);
        } else if (value.bitLength() < Integer.SIZE) {
            tagged(Etf.INTEGER, value.intValue(), Integer.BYTES);
        } else {
            byte[] magnitude = value.abs().toByteArray();
            int length = Checks.range(
                    "The length of an integer", (value.abs().bitLength() + 7) / 8, 1, Etf.MAX_INTEGER_BYTES);
            header(length, Etf.SMALL_BIG, Etf.LARGE_BIG, Integer.BYTES);
            out.write(value.signum() < 0 ? 1 : 0);
            for (int i = 1; i <= length; i++) {
                out.write(magnitude[magnitude.length - i]);
            }
        }
    }

    private void list(List<Term> elements, int depth) {
        if (elements.isEmpty()) {
            out.write(Etf.NIL);
        } else if (elements.size() <= MAX_U16
                && elements.stream().allMatch(each -> each instanceof Term.Int integer && isByte(integer.value()))) {
            tagged(Etf.STRING, elements.size(), Short.BYTES);
            elements.forEach(each -> out.write(((Term.Int) each).value().intValue()));
        } else {
            tagged(Etf.LIST, elements.size(), Integer.BYTES);
            elements(elements, depth);
            out.write(Etf.NIL);
        }
    }

    private void elements(List<Term> elements, int depth) {
        int inside = Etf.inside(depth);
        elements.forEach(each -> term(each, inside));
    }

    private static boolean isByte(BigInteger value) {
        return value.signum() >= 0 && value.bitLength() <= Byte.SIZE;
    }

    private void header(int length, int smallTag, int largeTag, int largeBytes) {
        tagged(length <= MAX_U8 ? smallTag : largeTag, length, length <= MAX_U8 ? 1 : largeBytes);
    }

    private void tagged(int tag, long number, int bytes) {
        out.write(tag);
        for (int i = bytes - 1; i >= 0; i--) {
            out.write((int) (number >>> (Byte.SIZE * i)));
        }
    }
}
