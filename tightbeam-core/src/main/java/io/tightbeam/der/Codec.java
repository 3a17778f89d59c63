package io.tightbeam.der;

import io.tightbeam.der.internal.DerivedCodec;
import java.util.Set;

/**
 * Maps a Java type to exactly one DER value and back.
 *
 * <p>Implementations are immutable and called from any thread, event loops included, so they must not block.
 *
 * @param <T> the Java type
 */
public interface Codec<T> {
    /**
     * Returns the codec of a record, a sealed interface, an enum or a built-in type such as {@code String}.
     *
     * <p>The first call for a class derives the codec by reflection; later calls are a cheap look-up. Pass the declared
     * type of a message, not {@code value.getClass()}: an alternative carries its {@link Tag} only when it is written
     * as its sealed interface. The codec's {@link #write} throws {@link IllegalArgumentException}, naming the component,
     * for a value that has no encoding, such as null.
     *
     * @throws MessageShapeException if the type, or one inside it, is unsupported or ambiguous
     */
    static <T> Codec<T> of(Class<T> type) {
        return DerivedCodec.of(type);
    }

    /** Returns every tag that an encoding can start with; optional fields and choices are told apart by these. */
    Set<Integer> tags();

    /** Writes {@code value} as one DER value. */
    void write(T value, DerWriter out);

    /**
     * Reads one value.
     *
     * @throws DerException if the input is not the encoding of a {@code T}
     */
    T read(DerReader in);

    /** Returns the encoding of {@code value}. */
    default byte[] encode(T value) {
        DerWriter out = new DerWriter();
        write(value, out);
        return out.toByteArray();
    }

    /**
     * Decodes one value that fills {@code der}.
     *
     * @throws DerException if it is not the encoding of a {@code T}
     */
    default T decode(byte[] der) {
        DerReader in = new DerReader(der);
        T value = read(in);
        in.expectEnd();
        return value;
    }
}
