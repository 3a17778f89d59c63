package io.tightbeam.der;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/**
 * Writes DER into a growing buffer.
 *
 * <pre>{@code
 * int sequence = out.begin(Tags.SEQUENCE);
 * out.writeLong(point.x()).writeLong(point.y());
 * out.end(sequence);
 * }</pre>
 */
public final class DerWriter {
    private static final int MAX_SIZE = Integer.MAX_VALUE - 16;

    private byte[] bytes;
    private int size;
    private int depth;

    /** Receives bytes that are valid only until it returns. */
    @FunctionalInterface
    public interface Sink {
        /** Takes {@code length} bytes from {@code offset}; must neither keep nor change the array. */
        void accept(byte[] bytes, int offset, int length);
    }

    /** Creates an empty writer. */
    public DerWriter() {
        this(256);
    }

    /** Creates an empty writer with room for {@code capacity} bytes. */
    public DerWriter(int capacity) {
        bytes = new byte[capacity];
    }

    /** Returns the size, header included, of a value with this much content. */
    public static int sizeOf(int contentLength) {
        return 2 + extraLengthOctets(contentLength) + contentLength;
    }

    /** Returns the size, header included, of {@code value} as an unsigned INTEGER. */
    static int sizeOfUnsigned(long value) {
        return 3 + (Long.SIZE - Long.numberOfLeadingZeros(value)) / 8;
    }

    /** Opens a value whose length is not yet known and returns the token that {@link #end} needs. */
    public int begin(int tag) {
        if (depth == DerReader.MAX_DEPTH) {
            throw new IllegalArgumentException("Values nest deeper than " + DerReader.MAX_DEPTH + " levels");
        }
        depth++;
        reserve(2);
        bytes[size] = (byte) tag;
        size += 2;
        return size;
    }

    /** Closes the value opened last. */
    public DerWriter end(int token) {
        depth--;
        int length = size - token;
        int extra = extraLengthOctets(length);
        if (extra > 0) {
            reserve(extra);
            System.arraycopy(bytes, token, bytes, token + extra, length);
            size += extra;
        }
        putLength(token - 1, length, extra);
        return this;
    }

    /** Like {@link #end}, for a SET OF: first puts the members written since {@link #begin} in DER order. */
    public DerWriter endSet(int token) {
        List<byte[]> members = new ArrayList<>();
        DerReader in = new DerReader(bytes, token, size - token);
        while (in.hasNext()) {
            int from = in.position();
            in.skipContent(in.peekTag());
            members.add(Arrays.copyOfRange(bytes, from, in.position()));
        }
        members.sort(Arrays::compareUnsigned);
        size = token;
        members.forEach(this::writeEncoded);
        return end(token);
    }

    /** Applies an IMPLICIT tag to the value that was written when {@link #size()} was {@code index}. */
    public DerWriter retag(int index, int tag) {
        bytes[Objects.checkIndex(index, size)] = (byte) tag;
        return this;
    }

    /** Writes a header; the caller then writes exactly {@code contentLength} bytes. */
    public DerWriter writeHeader(int tag, int contentLength) {
        int extra = extraLengthOctets(contentLength);
        reserve(2 + extra);
        bytes[size] = (byte) tag;
        putLength(size + 1, contentLength, extra);
        size += 2 + extra;
        return this;
    }

    /** Writes a BOOLEAN. */
    public DerWriter writeBoolean(boolean value) {
        return writeNumber(Tags.BOOLEAN, value ? -1 : 0, 1);
    }

    /** Writes an INTEGER. */
    public DerWriter writeLong(long value) {
        return writeNumber(Tags.INTEGER, value, signedOctets(value));
    }

    /** Writes an INTEGER, reading {@code value} as unsigned. */
    public DerWriter writeUnsignedLong(long value) {
        return writeNumber(Tags.INTEGER, value, sizeOfUnsigned(value) - 2);
    }

    /** Writes an INTEGER of any size. */
    public DerWriter writeBigInteger(BigInteger value) {
        return writeContent(Tags.INTEGER, value.toByteArray());
    }

    /** Writes an ENUMERATED. */
    public DerWriter writeEnumerated(int value) {
        return writeNumber(Tags.ENUMERATED, value, signedOctets(value));
    }

    /** Writes a NULL. */
    public DerWriter writeNull() {
        return writeHeader(Tags.NULL, 0);
    }

    /** Writes an OCTET STRING. */
    public DerWriter writeOctets(byte[] value) {
        return writeContent(Tags.OCTET_STRING, value);
    }

    /** Writes a UTF8String. Text with half a surrogate pair has no UTF-8 form and is refused. */
    public DerWriter writeString(String value) {
        if (value.length() < 0x80 && writeShortAscii(value)) {
            return this;
        }
        byte[] utf8 = value.getBytes(UTF_8);
        // The fast encoder silently turns half a pair into '?'.
        for (int i = 0; i < value.length(); i++) {
            if (Character.isSurrogate(value.charAt(i)) && !Character.isSupplementaryCodePoint(value.codePointAt(i++))) {
                throw new IllegalArgumentException("Text has half a surrogate pair at index " + (i - 1));
            }
        }
        return writeContent(Tags.UTF8_STRING, utf8);
    }

    /** Writes an OBJECT IDENTIFIER. */
    public DerWriter writeOid(Oid value) {
        return writeContent(Tags.OID, value.content);
    }

    /** Writes a SET OF under {@code tag} from encoded members, putting them in DER order. */
    public DerWriter writeSet(int tag, Collection<byte[]> members) {
        int set = begin(tag);
        members.stream().sorted(Arrays::compareUnsigned).forEachOrdered(this::writeEncoded);
        return end(set);
    }

    /** Writes a value with this tag and content. */
    public DerWriter writeContent(int tag, byte[] content) {
        return writeHeader(tag, content.length).writeEncoded(content);
    }

    /** Appends the low eight bits of {@code value}. */
    public DerWriter writeByte(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    /** Appends bytes as they are. */
    public DerWriter writeEncoded(byte[] encoded) {
        return writeEncoded(encoded, 0, encoded.length);
    }

    /** Appends part of an array as it is. */
    public DerWriter writeEncoded(byte[] encoded, int offset, int length) {
        reserve(length);
        System.arraycopy(encoded, offset, bytes, size, length);
        size += length;
        return this;
    }

    /** Returns how many bytes have been written. */
    public int size() {
        return size;
    }

    /** Returns a copy of what has been written. */
    public byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }

    /** Shows what has been written to {@code sink} without copying it. */
    public void writeTo(Sink sink) {
        sink.accept(bytes, 0, size);
    }

    /** Empties the writer and keeps its buffer. */
    public void reset() {
        size = 0;
        depth = 0;
    }

    /** Spares the commonest strings a temporary array; writes nothing if the text turns out not to be ASCII. */
    private boolean writeShortAscii(String value) {
        int length = value.length();
        reserve(2 + length);
        int seen = 0;
        for (int i = 0; i < length; i++) {
            char next = value.charAt(i);
            seen |= next;
            bytes[size + 2 + i] = (byte) next;
        }
        if (seen >= 0x80) {
            return false;
        }
        bytes[size] = Tags.UTF8_STRING;
        bytes[size + 1] = (byte) length;
        size += 2 + length;
        return true;
    }

    private DerWriter writeNumber(int tag, long value, int octets) {
        reserve(2 + octets);
        bytes[size++] = (byte) tag;
        bytes[size++] = (byte) octets;
        for (int shift = 8 * (octets - 1); shift >= 0; shift -= 8) {
            bytes[size++] = shift == Long.SIZE ? 0 : (byte) (value >> shift);
        }
        return this;
    }

    private void putLength(int at, int length, int extra) {
        bytes[at] = (byte) (extra == 0 ? length : 0x80 | extra);
        for (int i = 1; i <= extra; i++) {
            bytes[at + i] = (byte) (length >> (8 * (extra - i)));
        }
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            long needed = (long) size + more;
            if (needed > MAX_SIZE) {
                throw new IllegalArgumentException("A DER value cannot exceed 2 GiB");
            }
            // The slack lets enclosing values widen their lengths without copying a large buffer again.
            bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_SIZE, Math.max(needed + 64, 2L * bytes.length)));
        }
    }

    private static int signedOctets(long value) {
        return 1 + (Long.SIZE - Long.numberOfLeadingZeros(value ^ (value >> 63))) / 8;
    }

    private static int extraLengthOctets(int length) {
        return length < 0x80 ? 0 : (Integer.SIZE + 7 - Integer.numberOfLeadingZeros(length)) / 8;
    }
}
