package io.tightbeam.frame;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An immutable square of 1 to 255 rows of octets, whose meaning the application defines. */
public final class Matrix {
    private static final int MAX_SIZE = 255;

    private final int size;
    private final byte[] cells;

    private Matrix(int size, byte[] cells) {
        this.size = size;
        this.cells = cells;
    }

    /** Returns a matrix of zeros. */
    public static Matrix ofSize(int size) {
        if (size < 1 || size > MAX_SIZE) {
            throw new IllegalArgumentException("Matrix size is " + size + " but must be 1 to " + MAX_SIZE);
        }
        return new Matrix(size, new byte[size * size]);
    }

    /** Returns a matrix with these cells, row after row. */
    public static Matrix of(int size, byte[] cells) {
        Matrix matrix = ofSize(size);
        if (cells.length != size * size) {
            throw new IllegalArgumentException(
                    "A matrix of size " + size + " has " + size * size + " cells, not " + cells.length);
        }
        System.arraycopy(cells, 0, matrix.cells, 0, cells.length);
        return matrix;
    }

    /** Returns the smallest matrix whose diagonal holds 1 at the ordinal of each flag, and 0 elsewhere. */
    public static <E extends Enum<E>> Matrix ofFlags(Set<E> flags) {
        Matrix matrix = ofSize(1 + flags.stream().mapToInt(Enum::ordinal).max().orElse(0));
        flags.forEach(flag -> matrix.cells[matrix.index(flag.ordinal(), flag.ordinal())] = 1);
        return matrix;
    }

    /** Returns a matrix whose diagonal holds the ordinals of {@code settings}, which may be of different enums. */
    public static Matrix ofDiagonal(Enum<?>... settings) {
        Matrix matrix = ofSize(settings.length);
        for (int i = 0; i < settings.length; i++) {
            matrix.cells[matrix.index(i, i)] = octet(settings[i].ordinal());
        }
        return matrix;
    }

    /** Returns the number of rows, which is also the number of columns. */
    public int size() {
        return size;
    }

    /** Returns a cell, 0 to 255. */
    public int get(int row, int column) {
        return cells[index(row, column)] & 0xff;
    }

    /** Returns a copy with one cell set to {@code value}, 0 to 255. */
    public Matrix with(int row, int column, int value) {
        byte[] changed = cells.clone();
        changed[index(row, column)] = octet(value);
        return new Matrix(size, changed);
    }

    /** Returns whether the diagonal is non-zero at the flag's ordinal. Flags beyond the matrix are off. */
    public boolean has(Enum<?> flag) {
        return flag.ordinal() < size && get(flag.ordinal(), flag.ordinal()) != 0;
    }

    /** Returns the flags that are on. Cells beyond the last constant are ignored, so the enum can grow at its end. */
    public <E extends Enum<E>> Set<E> flags(Class<E> type) {
        Set<E> flags = EnumSet.allOf(type);
        flags.removeIf(flag -> !has(flag));
        return flags;
    }

    /** Returns the setting at {@code position} on the diagonal, or nothing if the position or its value is unknown. */
    public <E extends Enum<E>> Optional<E> diagonal(int position, Class<E> type) {
        E[] constants = type.getEnumConstants();
        return position < size && get(position, position) < constants.length
                ? Optional.of(constants[get(position, position)])
                : Optional.empty();
    }

    /** Returns a copy of the cells, row after row. */
    public byte[] cells() {
        return cells.clone();
    }

    static Matrix read(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        int size = (int) in.readLong(1, MAX_SIZE);
        int at = in.position();
        byte[] cells = in.readOctets();
        if (cells.length != size * size) {
            throw in.errorAt(at, "A matrix of size " + size + " has " + size * size + " cells, not " + cells.length);
        }
        in.exit(outer);
        return new Matrix(size, cells);
    }

    void write(DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(size).writeOctets(cells).end(sequence);
    }

    private int index(int row, int column) {
        return Objects.checkIndex(row, size) * size + Objects.checkIndex(column, size);
    }

    private static byte octet(int value) {
        if (value < 0 || value > 255) {
            throw new IllegalArgumentException("A cell holds 0 to 255, not " + value);
        }
        return (byte) value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Matrix matrix && Arrays.equals(cells, matrix.cells);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(cells);
    }

    @Override
    public String toString() {
        return "Matrix[" + size + "x" + size + "]";
    }
}
