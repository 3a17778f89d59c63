package io.tightbeam.testing;

import io.tightbeam.der.DerWriter;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.CleartextRecords;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.EnvelopeFormat;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.Arrays;

/** A socket that speaks whatever bytes a test gives it. */
public final class RawPeer implements AutoCloseable {
    public final Socket socket;

    public RawPeer(int port) throws IOException {
        this(new Socket(InetAddress.getLoopbackAddress(), port));
    }

    public RawPeer(Socket socket) throws IOException {
        this.socket = socket;
        socket.setSoTimeout(30_000);
        socket.setTcpNoDelay(true);
    }

    public static byte[] record(Envelope envelope) {
        var writer = new EnvelopeFormat.Writer(new DerWriter());
        writer.write(envelope, Dialect.STANDARD);
        return new DerWriter().writeContent(0xa0, writer.output().toByteArray()).toByteArray();
    }

    public static Envelope envelope(byte[] record) {
        return EnvelopeFormat.read(
                new CleartextRecords(record.length)
                        .open(record, 0, record.length)
                        .reader(),
                record,
                Dialect.STANDARD);
    }

    public void send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    public void send(Envelope envelope) throws IOException {
        send(record(envelope));
    }

    public byte[] readRecord() throws IOException {
        var in = new DataInputStream(socket.getInputStream());
        byte[] header = new byte[RecordSplitter.MAX_HEADER];
        int read = 0;
        while (RecordSplitter.declaredSize(header, 0, read) == 0) {
            header[read++] = in.readByte();
        }
        byte[] record = Arrays.copyOf(header, (int) RecordSplitter.declaredSize(header, 0, read));
        in.readFully(record, read, record.length - read);
        return record;
    }

    public Envelope read() throws IOException {
        return envelope(readRecord());
    }

    /** Returns what else arrives before the other side closes or resets. */
    public byte[] readToEnd() throws IOException {
        var rest = new ByteArrayOutputStream();
        try {
            socket.getInputStream().transferTo(rest);
        } catch (SocketException reset) {
            return rest.toByteArray();
        }
        return rest.toByteArray();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
