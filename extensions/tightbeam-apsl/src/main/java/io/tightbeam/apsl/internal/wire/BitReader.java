package io.tightbeam.apsl.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.apsl.BitInput;
import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.Encoding;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Values;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads either a region that is whole, or the part of a stream that has come so far. */
final class BitReader implements BitInput {
    /** The first code points that take two, three and four bytes of UTF-8. */
    private static final int[] LEAST_OF_LENGTH = {0x80, 0x800, 0x10000};

    private final Bits bits;
    private final boolean whole;
    private int position;
    private byte @Nullable [] bytes;

    BitReader(Bits bits, boolean whole) {
        this.bits = bits;
        this.whole = whole;
    }

    int position() {
        return position;
    }

    void rewind(int earlier) {
        position = earlier;
    }

    @Override
    public Bits read(int length) {
        if (length < 0 || length > Values.MAX_BITS - position) {
            throw new Mismatch("expected a message of at most " + Values.MAX_BYTES + " bytes");
        }
        if (length > left()) {
            throw whole ? new Mismatch("expected " + length + " more bits but found " + left()) : new NeedMore();
        }
        position += length;
        return bits.slice(position - length, position);
    }

    @Override
    public Bits readRemaining() {
        requireWhole();
        return read(left());
    }

    boolean atEnd() {
        requireWhole();
        return left() == 0;
    }

    /** Reads {@code mark} if it comes next. */
    boolean skip(Bits mark) {
        int seen = Math.min(left(), mark.length());
        if (!bits.slice(position, position + seen).equals(mark.slice(0, seen)) || (whole && seen < mark.length())) {
            return false;
        }
        read(mark.length());
        return true;
    }

    /** Says whether any code point from {@code first} to {@code last} would do. */
    @FunctionalInterface
    interface Wanted {
        boolean anyOf(int first, int last);
    }

    /** Reads one character, and refuses any form of it but the shortest. It waits for the rest only of a wanted one. */
    int readCharacter(Encoding encoding, Wanted wanted) {
        boolean wide = encoding == Encoding.UTF_16BE || encoding == Encoding.UTF_16LE;
        int next = peekByte();
        if (!wide && next >= 0 && next < 0x80) {
            position += 8;
            return next;
        }
        Bits first = read(wide ? 16 : 8);
        byte[] start = first.toBytes();
        if (start.length == 1 && (start[0] >= 0 || encoding == Encoding.LATIN_1)) {
            return start[0] & 0xff;
        }
        int more = switch (encoding) {
            case UTF_8 -> Integer.numberOfLeadingZeros(~start[0] << 24 | 1 << 27) - 1;
            case UTF_16BE -> (start[0] & 0xfc) == 0xd8 ? 2 : 0;
            case UTF_16LE -> (start[1] & 0xfc) == 0xd8 ? 2 : 0;
            default -> 0;
        };
        if (encoding == Encoding.UTF_8 && left() < 8 * more && !couldBecome(start[0], more, wanted)) {
            throw Mismatch.expected("the start of a character that fits here", first);
        }
        Bits all = Bits.join(List.of(first, read(8 * more)));
        try {
            return encoding.charset()
                    .newDecoder()
                    .decode(ByteBuffer.wrap(all.toBytes()))
                    .toString()
                    .codePointAt(0);
        } catch (CharacterCodingException e) {
            throw Mismatch.expected("a character in " + encoding, all);
        }
    }

    /** Judges a UTF-8 sequence of which the lead byte has been read, and fewer than the {@code more} after it have come. */
    private boolean couldBecome(byte lead, int more, Wanted wanted) {
        int known = lead & (0x7f >> more);
        int missing = more;
        for (byte next : bits.slice(position, position + left() / 8 * 8).toBytes()) {
            if ((next & 0xc0) != 0x80) {
                return false;
            }
            known = (known << 6) | (next & 0x3f);
            missing--;
        }
        int first = Math.max(known << (6 * missing), LEAST_OF_LENGTH[more - 1]);
        int last = Math.min(((known + 1) << (6 * missing)) - 1, Character.MAX_CODE_POINT);
        boolean surrogates = first >= Character.MIN_SURROGATE && last <= Character.MAX_SURROGATE;
        return first <= last && !surrogates && wanted.anyOf(first, last);
    }

    /** Returns the next byte without allocating, or -1 if it is not all there or starts inside another. */
    private int peekByte() {
        if (position % 8 != 0 || left() < 8 || position >= Values.MAX_BITS) {
            return -1;
        }
        if (bytes == null) {
            bytes = bits.slice(0, bits.length() / 8 * 8).toBytes();
        }
        return bytes[position / 8] & 0xff;
    }

    private int left() {
        return bits.length() - position;
    }

    private void requireWhole() {
        if (!whole) {
            throw new Mismatch("expected a codec that reads all that remains only inside a DoubleCodec");
        }
    }
}
