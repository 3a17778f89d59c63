package io.tightbeam.der;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Objects;

/**
 * A cursor over DER that refuses every other encoding.
 *
 * <p>Each method throws {@link DerException} on bad input, after which the reader must not be used. A length is checked
 * against the bytes present before anything is allocated for it. The input is not copied and must not change while it
 * is read.
 *
 * <pre>{@code
 * int outer = in.enter(Tags.SEQUENCE);
 * Point point = new Point(in.readLong(), in.readLong());
 * in.exit(outer);
 * }</pre>
 */
public final class DerReader {
    /** How deep constructed values may nest. */
    public static final int MAX_DEPTH = 64;

    private final byte[] bytes;
    private final int start;
    private int position;
    private int limit;
    private int depth;
    private int retaggedAt = -1;
    private int retaggedAs;

    /** Reads all of {@code bytes}. */
    public DerReader(byte[] bytes) {
        this(bytes, 0, bytes.length);
    }

    /** Reads part of {@code bytes}. Offsets in errors count from {@code offset}. */
    public DerReader(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        this.bytes = bytes;
        this.start = offset;
        this.position = offset;
        this.limit = offset + length;
    }

    /** Returns the index of the next unread byte in the array. */
    public int position() {
        return position;
    }

    /** Returns whether the value last entered, or else the input, holds another value. */
    public boolean hasNext() {
        return position < limit;
    }

    /** Returns whether another value follows and has this tag. */
    public boolean nextIs(int tag) {
        return position < limit && nextTag() == tag;
    }

    /** Returns the tag of the next value without consuming it. */
    public int peekTag() {
        if (position >= limit) {
            throw error("Expected a value but found the end");
        }
        return nextTag();
    }

    /** Returns how many values are left in the value last entered, or else the input, without consuming them. */
    public int countRemaining() {
        int first = position;
        int count = 0;
        for (; hasNext(); count++) {
            skipContent(nextTag());
        }
        position = first;
        return count;
    }

    /** Undoes an IMPLICIT tag: the next value must have {@code tag}, and is then read as if it had {@code original}. */
    public void retag(int tag, int original) {
        expectTag(tag);
        retaggedAt = position;
        retaggedAs = original;
    }

    /** Returns a byte already passed, as 0 to 255; with {@link #skipContent} it reads content without a copy. */
    public int byteAt(int index) {
        Objects.checkIndex(index - start, position - start);
        return bytes[index] & 0xff;
    }

    /** Steps into a constructed value and returns the token that {@link #exit} needs. */
    public int enter(int tag) {
        if (depth == MAX_DEPTH) {
            throw error("Values nest deeper than " + MAX_DEPTH + " levels");
        }
        int length = readHeader(tag);
        int outer = limit;
        limit = position + length;
        depth++;
        return outer;
    }

    /** Like {@link #enter}, for a SET OF under any tag: its members must be in DER order. */
    public int enterSet(int tag) {
        int outer = enter(tag);
        int first = position;
        int previous = first;
        while (hasNext()) {
            int member = position;
            skipContent(peekTag());
            if (Arrays.compareUnsigned(bytes, previous, member, bytes, member, position) > 0) {
                throw errorAt(member, "Members of a SET are not in DER order");
            }
            previous = member;
        }
        position = first;
        return outer;
    }

    /** Steps out of a constructed value, all of which must have been read. */
    public void exit(int token) {
        if (position != limit) {
            throw error("Unexpected " + Tags.name(peekTag()) + " after the last field");
        }
        limit = token;
        depth--;
    }

    /** Fails unless all input has been read. */
    public void expectEnd() {
        if (position != limit) {
            throw error((limit - position) + " bytes trail the value");
        }
    }

    /** Reads a BOOLEAN. */
    public boolean readBoolean() {
        int length = skipContent(Tags.BOOLEAN);
        byte value = bytes[position - 1];
        if (length != 1 || (value != 0 && value != -1)) {
            throw errorAt(position - length, "A BOOLEAN must be the one octet 00 or FF");
        }
        return value != 0;
    }

    /** Reads an INTEGER that fits a signed {@code long}. */
    public long readLong() {
        return readSigned(Tags.INTEGER);
    }

    /** Reads an INTEGER between {@code min} and {@code max}, both included. */
    public long readLong(long min, long max) {
        int at = position;
        long value = readSigned(Tags.INTEGER);
        if (value < min || value > max) {
            throw errorAt(at, "INTEGER is outside " + min + " to " + max);
        }
        return value;
    }

    /** Reads an INTEGER from 0 to 2<sup>64</sup>-1; those from 2<sup>63</sup> come back negative. */
    public long readUnsignedLong() {
        int length = skipInteger(Tags.INTEGER);
        int at = position - length;
        if (bytes[at] < 0 || length > 9 || (length == 9 && bytes[at] != 0)) {
            throw errorAt(at, "INTEGER is outside 0 to 2^64-1");
        }
        return bigEndian(at);
    }

    /** Reads an INTEGER of any size. */
    public BigInteger readBigInteger() {
        int length = skipInteger(Tags.INTEGER);
        return new BigInteger(bytes, position - length, length);
    }

    /** Reads an ENUMERATED that fits an {@code int}. */
    public int readEnumerated() {
        int at = position;
        long value = readSigned(Tags.ENUMERATED);
        if (value != (int) value) {
            throw errorAt(at, "ENUMERATED is wider than 32 bits");
        }
        return (int) value;
    }

    /** Reads a NULL. */
    public void readNull() {
        int at = position;
        if (readHeader(Tags.NULL) != 0) {
            throw errorAt(at, "A NULL must be empty");
        }
    }

    /** Reads an OCTET STRING. */
    public byte[] readOctets() {
        return readContent(Tags.OCTET_STRING);
    }

    /** Reads a UTF8String, which must be well-formed UTF-8. */
    public String readString() {
        int length = skipContent(Tags.UTF8_STRING);
        int at = position - length;
        String text = new String(bytes, at, length, UTF_8);
        // The fast decoder marks bad input with U+FFFD, which good input may hold too; only then look closely.
        if (text.indexOf(0xfffd) >= 0) {
            byte[] again = text.getBytes(UTF_8);
            if (!Arrays.equals(again, 0, again.length, bytes, at, position)) {
                throw errorAt(at, "UTF8String is not well-formed UTF-8");
            }
        }
        return text;
    }

    /** Reads an OBJECT IDENTIFIER. */
    public Oid readOid() {
        int length = skipContent(Tags.OID);
        int at = position - length;
        if (length == 0 || length > Oid.MAX_LENGTH || bytes[position - 1] < 0) {
            throw errorAt(at, "OBJECT IDENTIFIER is empty, unfinished or longer than " + Oid.MAX_LENGTH + " octets");
        }
        for (int i = at; i < position; i++) {
            if (bytes[i] == (byte) 0x80 && (i == at || bytes[i - 1] >= 0)) {
                throw errorAt(i, "An arc of an OBJECT IDENTIFIER is padded");
            }
        }
        return new Oid(Arrays.copyOfRange(bytes, at, position));
    }

    /** Returns a copy of the content of the next value, which must have this tag. The content is not examined. */
    public byte[] readContent(int tag) {
        int length = skipContent(tag);
        return Arrays.copyOfRange(bytes, position - length, position);
    }

    /**
     * Passes the next value, which must have this tag, and returns the length of its content. The content is not
     * examined; it ends at {@link #position()}.
     */
    public int skipContent(int tag) {
        int length = readHeader(tag);
        position += length;
        return length;
    }

    /** Returns a copy of the next value with its header, having checked it as {@link #skip} does. */
    public byte[] readEncoded() {
        int from = position;
        int tag = peekTag();
        skip();
        byte[] encoded = Arrays.copyOfRange(bytes, from, position);
        encoded[0] = (byte) tag;
        return encoded;
    }

    /** Passes the next value, of any type, checking the DER rules that need no schema all the way down. */
    public void skip() {
        int tag = peekTag();
        switch (tag) {
            case Tags.BOOLEAN -> readBoolean();
            case Tags.INTEGER, Tags.ENUMERATED -> skipInteger(tag);
            case Tags.BIT_STRING -> skipBitString();
            case Tags.NULL -> readNull();
            case Tags.OID -> readOid();
            case Tags.UTF8_STRING -> readString();
            default -> skipOther(tag);
        }
    }

    /** Returns an exception that places {@code reason} at the next unread byte. The reason must not quote input. */
    public DerException error(String reason) {
        return errorAt(position, reason);
    }

    /** Returns an exception that places {@code reason} at an earlier {@link #position()}. */
    public DerException errorAt(int index, String reason) {
        return new DerException(index - start, reason);
    }

    private void skipOther(int tag) {
        int number = tag & Tags.NUMBER_BITS;
        if (number == Tags.NUMBER_BITS) {
            throw error("Tags of more than one octet are not supported");
        }
        boolean constructed = (tag & Tags.CONSTRUCTED) != 0;
        boolean container = (tag | Tags.CONSTRUCTED) == Tags.SEQUENCE || (tag | Tags.CONSTRUCTED) == Tags.SET;
        if ((tag & Tags.CLASS_BITS) == 0 && (number == 0 || constructed != container)) {
            throw error("DER does not allow " + Tags.name(tag));
        }
        if (!constructed) {
            skipContent(tag);
            return;
        }
        int outer = tag == Tags.SET ? enterSet(tag) : enter(tag);
        while (hasNext()) {
            skip();
        }
        exit(outer);
    }

    private void skipBitString() {
        int length = skipContent(Tags.BIT_STRING);
        int at = position - length;
        int unused = length == 0 ? 8 : bytes[at] & 0xff;
        if (unused > (length == 1 ? 0 : 7) || (bytes[position - 1] & ((1 << unused) - 1)) != 0) {
            throw errorAt(at, "The unused bits of a BIT STRING must be 0 to 7 zeros");
        }
    }

    private long readSigned(int tag) {
        int length = skipInteger(tag);
        if (length > Long.BYTES) {
            throw errorAt(position - length, Tags.name(tag) + " is wider than 64 bits");
        }
        return bigEndian(position - length);
    }

    private long bigEndian(int from) {
        long value = bytes[from];
        for (int i = from + 1; i < position; i++) {
            value = (value << 8) | (bytes[i] & 0xff);
        }
        return value;
    }

    private int skipInteger(int tag) {
        int length = skipContent(tag);
        int at = position - length;
        if (length == 0 || (length > 1 && bytes[at] == bytes[at + 1] >> 7)) {
            throw errorAt(at, Tags.name(tag) + " is empty or padded");
        }
        return length;
    }

    private int nextTag() {
        return position == retaggedAt ? retaggedAs : bytes[position] & 0xff;
    }

    private void expectTag(int tag) {
        if (!nextIs(tag)) {
            throw error("Expected " + Tags.name(tag) + " but found " + (hasNext() ? Tags.name(peekTag()) : "the end"));
        }
    }

    private int readHeader(int tag) {
        expectTag(tag);
        int at = ++position;
        if (at == limit) {
            throw error("Input ends before the length");
        }
        byte first = bytes[position++];
        long length = first >= 0 ? first : readLongLength(at, first & 0x7f);
        if (length > limit - position) {
            throw errorAt(at, "Length declares " + length + " bytes but " + (limit - position) + " remain");
        }
        return (int) length;
    }

    private long readLongLength(int at, int octets) {
        if (octets == 0) {
            throw errorAt(at, "DER does not allow an indefinite length");
        }
        if (octets > Integer.BYTES || octets > limit - position) {
            throw errorAt(at, "Length of " + octets + " octets is too long or cut short");
        }
        long length = 0;
        for (int i = 0; i < octets; i++) {
            length = (length << 8) | (bytes[position++] & 0xff);
        }
        if (length < 0x80 || bytes[at + 1] == 0) {
            throw errorAt(at, "Length uses more octets than DER requires");
        }
        return length;
    }
}
