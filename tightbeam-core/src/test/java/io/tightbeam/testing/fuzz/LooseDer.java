package io.tightbeam.testing.fuzz;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * DER with end marks in place of lengths. Inserting a byte into DER breaks every length around it, so a fuzzer seldom
 * gets past the reader; inserting one here gives another well-formed value.
 */
final class LooseDer {
    private static final int CONSTRUCTED = 0x20;
    private static final int END = 0xfd;
    private static final int ESCAPE = 0xfc;

    /** Stands before a primitive tag whose content is DER itself. */
    private static final int NESTED = 0xfb;

    private final List<Value> all = new ArrayList<>();
    private final ArrayDeque<Value> open = new ArrayDeque<>();

    private LooseDer() {}

    static boolean isDer(byte[] bytes) {
        try {
            for (DerReader in = new DerReader(bytes); in.hasNext(); ) {
                if (in.peekTag() >= NESTED) {
                    return false;
                }
                in.skip();
            }
            return bytes.length > 0;
        } catch (DerException e) {
            return false;
        }
    }

    static byte[] loosen(byte[] der) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (DerReader in = new DerReader(der); in.hasNext(); out.write(END)) {
            int tag = in.peekTag();
            byte[] content = in.readContent(tag);
            boolean nested = tag == Tags.OCTET_STRING && isDer(content) && content[0] == Tags.SEQUENCE;
            if (nested) {
                out.write(NESTED);
            }
            out.write(tag);
            if (nested || (tag & CONSTRUCTED) != 0) {
                out.writeBytes(loosen(content));
            } else {
                escape(content, out);
            }
        }
        return out.toByteArray();
    }

    private static void escape(byte[] content, ByteArrayOutputStream out) {
        for (byte next : content) {
            if ((next & 0xff) == END || (next & 0xff) == ESCAPE) {
                out.write(ESCAPE);
            }
            out.write(next);
        }
    }

    /** Takes any bytes, and nests as deep as they say, which a {@link DerWriter} would refuse to. */
    static byte[] tighten(byte[] loose) {
        LooseDer values = new LooseDer();
        for (ByteBuffer in = ByteBuffer.wrap(loose); in.hasRemaining(); ) {
            int tag = in.get() & 0xff;
            if (tag == END) {
                values.end();
            } else if (tag == NESTED && in.hasRemaining()) {
                values.begin(in.get() & 0xff);
            } else if ((tag & CONSTRUCTED) != 0) {
                values.begin(tag);
            } else {
                ByteArrayOutputStream content = values.begin(tag).content;
                for (int next; in.hasRemaining() && (next = in.get() & 0xff) != END; ) {
                    content.write(next == ESCAPE && in.hasRemaining() ? in.get() : next);
                }
                values.end();
            }
        }
        return values.write();
    }

    private Value begin(int tag) {
        Value value = new Value(tag);
        all.add(value);
        open.push(value);
        return value;
    }

    private void end() {
        Value ended = open.poll();
        if (ended != null && !open.isEmpty()) {
            open.peek().inside += DerWriter.sizeOf(ended.length());
        }
    }

    private byte[] write() {
        while (!open.isEmpty()) {
            end();
        }
        DerWriter out = new DerWriter();
        all.forEach(value -> out.writeHeader(value.tag, value.length()).writeEncoded(value.content.toByteArray()));
        return out.toByteArray();
    }

    private static final class Value {
        final int tag;
        final ByteArrayOutputStream content = new ByteArrayOutputStream();
        int inside;

        Value(int tag) {
            this.tag = tag;
        }

        int length() {
            return inside + content.size();
        }
    }
}
