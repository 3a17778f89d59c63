package io.tightbeam.semp.internal.etf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.tightbeam.semp.Term;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * Reads one term. Erlang's own jinterface is no use here: it allocates whatever length a term declares, recurses without
 * limit and inflates compressed terms.
 */
public final class EtfReader {
    /** About the most heap that an element takes beyond its own bytes, copies made on the way included. */
    private static final int ELEMENT_COST = 128;

    private static final int BYTE_ELEMENT_COST = 16;
    private static final Term EMPTY = new Term.ListOf(List.of());
    private static final List<Term> BYTES =
            IntStream.range(0, 256).mapToObj(Term::of).toList();

    private final ByteBuffer in;
    private final LongConsumer memory;

    private EtfReader(byte[] bytes, LongConsumer memory) {
        this.in = ByteBuffer.wrap(bytes);
        this.memory = memory;
    }

    /**
     * Reads the term that fills {@code bytes}.
     *
     * @param memory told of the heap that a collection will take before it is read; it may throw to stop the reading
     * @throws IllegalArgumentException if the bytes are no such term; the message quotes none of them
     */
    public static Term read(byte[] bytes, LongConsumer memory) {
        EtfReader reader = new EtfReader(bytes, memory);
        try {
            reader.require(reader.u8() == Etf.VERSION, "the version is not " + Etf.VERSION);
            Term term = reader.term(0);
            reader.require(!reader.in.hasRemaining(), "bytes follow the term");
            return term;
        } catch (BufferUnderflowException e) {
            throw reader.malformed("the term is cut short");
        }
    }

    private Term term(int depth) {
        int tag = u8();
        return switch (tag) {
            case Etf.SMALL_INTEGER -> BYTES.get(u8());
            case Etf.INTEGER -> Term.of(in.getInt());
            case Etf.SMALL_BIG -> big(u8());
            case Etf.LARGE_BIG -> big(u32());
            case Etf.FLOAT -> new Term.Real(in.getDouble());
            case Etf.SMALL_ATOM -> new Term.Atom(Utf8.decode(bytes(u8())));
            case Etf.ATOM -> new Term.Atom(Utf8.decode(bytes(in.getChar())));
            case Etf.SMALL_LATIN1_ATOM -> new Term.Atom(new String(bytes(u8()), ISO_8859_1));
            case Etf.LATIN1_ATOM -> new Term.Atom(new String(bytes(in.getChar()), ISO_8859_1));
            case Etf.BINARY -> new Term.Binary(bytes(u32()));
            case Etf.SMALL_TUPLE -> new Term.Tuple(elements(u8(), depth));
            case Etf.LARGE_TUPLE -> new Term.Tuple(elements(u32(), depth));
            case Etf.NIL -> EMPTY;
            case Etf.STRING -> string();
            case Etf.LIST -> list(depth);
            case Etf.MAP -> map(depth);
            default -> throw malformed("tag " + tag + " is not that of plain data");
        };
    }

    private Term big(long length) {
        require(length <= Etf.MAX_INTEGER_BYTES, "an integer has more than " + Etf.MAX_INTEGER_BYTES + " bytes");
        int sign = u8();
        require(sign <= 1, "an integer's sign is neither 0 nor 1");
        byte[] magnitude = new byte[(int) length];
        for (int i = magnitude.length - 1; i >= 0; i--) {
            magnitude[i] = in.get();
        }
        return new Term.Int(new BigInteger(sign == 0 ? 1 : -1, magnitude));
    }

    private Term string() {
        byte[] bytes = bytes(in.getChar());
        memory.accept((long) bytes.length * BYTE_ELEMENT_COST);
        return new Term.ListOf(IntStream.range(0, bytes.length)
                .mapToObj(i -> BYTES.get(Byte.toUnsignedInt(bytes[i])))
                .toList());
    }

    private Term list(int depth) {
        List<Term> elements = elements(u32(), depth);
        require(u8() == Etf.NIL, "a list is improper");
        return new Term.ListOf(elements);
    }

    private Term map(int depth) {
        List<Term> flat = elements(2 * u32(), depth);
        Map<Term, Term> entries = new TreeMap<>(TermOrder.KEYS);
        for (int i = 0; i < flat.size(); i += 2) {
            require(entries.put(flat.get(i), flat.get(i + 1)) == null, "a map repeats a key");
        }
        return new Term.MapOf(entries);
    }

    /** The list grows with what is really there, since nested collections may each declare all that remains. */
    private List<Term> elements(long count, int depth) {
        int inside = Etf.inside(depth);
        List<Term> elements = new ArrayList<>();
        for (int left = fitting(count); left > 0; left--) {
            memory.accept(ELEMENT_COST);
            elements.add(term(inside));
        }
        return elements;
    }

    private byte[] bytes(long length) {
        byte[] bytes = new byte[fitting(length)];
        in.get(bytes);
        return bytes;
    }

    private int fitting(long count) {
        require(count <= in.remaining(), "a length runs past the end");
        return (int) count;
    }

    private int u8() {
        return Byte.toUnsignedInt(in.get());
    }

    private long u32() {
        return Integer.toUnsignedLong(in.getInt());
    }

    private void require(boolean condition, String otherwise) {
        if (!condition) {
            throw malformed(otherwise);
        }
    }

    private IllegalArgumentException malformed(String problem) {
        return new IllegalArgumentException("At offset " + in.position() + " " + problem);
    }
}
