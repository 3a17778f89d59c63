package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Set;

/** A WebSocket echo server that shares no code with APSL, and that can be given one fault. */
record EchoServer(Flaw flaw) implements LoopbackServer.Handler {
    enum Flaw {
        NONE,
        ANSWERS_TEXT_AS_BINARY,
        WASTES_A_LENGTH_FORM,
        DROPS_64_BIT_LENGTHS,
        FORGETS_THE_KIND_AFTER_A_PING,
        IGNORES_PINGS_BETWEEN_FRAGMENTS,
        ANSWERS_PONGS,
        ACCEPTS_RESERVED_BITS,
        ACCEPTS_A_STRAY_CONTINUATION,
        STAYS_OPEN_AFTER_CLOSE
    }

    private record Frame(boolean last, int opcode, boolean legal, byte[] payload) {}

    @Override
    public void serve(DataInputStream in, OutputStream out) throws IOException {
        for (int recent = 0; recent != 0x0d0a0d0a; ) {
            recent = recent << 8 | in.readUnsignedByte();
        }
        out.write("HTTP/1.1 101 Go on\r\nSec-WebSocket-Accept: AAAAAAAAAAAAAAAAAAAAAAAAAAA=\r\n\r\n".getBytes(UTF_8));
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        int kind = 0;
        for (Frame frame = read(in); frame.legal(); frame = read(in)) {
            if (frame.opcode() == 8) {
                write(out, 8, frame.payload());
                if (flaw != Flaw.STAYS_OPEN_AFTER_CLOSE) {
                    return;
                }
            } else if (frame.opcode() == 9 || (frame.opcode() == 10 && flaw == Flaw.ANSWERS_PONGS)) {
                if (kind == 0 || flaw != Flaw.IGNORES_PINGS_BETWEEN_FRAGMENTS) {
                    write(out, 10, frame.payload());
                }
                kind = kind == 2 && flaw == Flaw.FORGETS_THE_KIND_AFTER_A_PING ? 1 : kind;
            } else if (frame.opcode() != 10) {
                if ((frame.opcode() == 0) == (kind == 0) && !(kind == 0 && flaw == Flaw.ACCEPTS_A_STRAY_CONTINUATION)) {
                    break;
                }
                kind = Math.max(kind, frame.opcode());
                message.write(frame.payload());
                if (frame.last()) {
                    write(out, flaw == Flaw.ANSWERS_TEXT_AS_BINARY ? 2 : kind, message.toByteArray());
                    message.reset();
                    kind = 0;
                }
            }
        }
        write(out, 8, new byte[] {3, (byte) 0xea});
    }

    private Frame read(DataInputStream in) throws IOException {
        int first = in.readUnsignedByte();
        int second = in.readUnsignedByte();
        int brief = second & 127;
        if (brief == 127 && flaw == Flaw.DROPS_64_BIT_LENGTHS) {
            throw new EOFException();
        }
        int length = brief == 127 ? (int) in.readLong() : brief == 126 ? in.readUnsignedShort() : brief;
        byte[] key = second > 127 ? in.readNBytes(4) : new byte[4];
        byte[] payload = in.readNBytes(length);
        for (int i = 0; i < payload.length; i++) {
            payload[i] ^= key[i % 4];
        }
        boolean legal = second > 127
                && Set.of(0, 1, 2, 8, 9, 10).contains(first & 15)
                && ((first & 0x70) == 0 || flaw == Flaw.ACCEPTS_RESERVED_BITS);
        return new Frame(first > 127, first & 15, legal, payload);
    }

    private void write(OutputStream out, int opcode, byte[] payload) throws IOException {
        ByteBuffer frame = ByteBuffer.allocate(10 + payload.length).put((byte) (0x80 | opcode));
        if (payload.length < (flaw == Flaw.WASTES_A_LENGTH_FORM && opcode < 8 ? 125 : 126)) {
            frame.put((byte) payload.length);
        } else if (payload.length < 65_536) {
            frame.put((byte) 126).putShort((short) payload.length);
        } else {
            frame.put((byte) 127).putLong(payload.length);
        }
        out.write(frame.put(payload).array(), 0, frame.position());
    }
}
