package io.tightbeam.speed.internal.format;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.CRC32;

/** The number of the last envelope that a receiver finished on one track: 8 bytes and their CRC-32, changed in place. */
public final class Cursor implements Closeable {
    private static final int LENGTH = 12;
    private static final int READS = 5;

    /** Not a channel, which an interrupt meant for a listener would close. */
    private final RandomAccessFile file;

    private final boolean durable;

    public Cursor(Disk disk, Path path, boolean durable) throws IOException {
        disk.touch(path);
        if (durable) {
            Disk.force(requireNonNull(path.getParent()));
        }
        this.file = new RandomAccessFile(path.toFile(), "rw");
        this.durable = durable;
    }

    /** Returns the number, or 0 if there is none yet. A read that meets a write is made again. */
    public static long read(Path path) throws IOException {
        try {
            for (int i = 0; i < READS; i++) {
                byte[] content = Disk.read(path, LENGTH);
                if (content == null || content.length == 0) {
                    return 0;
                }
                long sequence =
                        content.length == LENGTH ? ByteBuffer.wrap(content).getLong() : 0;
                if (Arrays.equals(content, encode(sequence))) {
                    return sequence;
                }
                LockSupport.parkNanos(1_000_000);
            }
        } catch (Unfit e) {
            throw new IOException(path + " is not a cursor: " + e.getMessage(), e);
        }
        throw new IOException(path + " is damaged; removing it lets that sender's old envelopes be replayed once");
    }

    public void write(long sequence) throws IOException {
        file.seek(0);
        file.write(encode(sequence));
        if (durable) {
            file.getFD().sync();
        }
    }

    private static byte[] encode(long sequence) {
        ByteBuffer content = ByteBuffer.allocate(LENGTH).putLong(sequence);
        CRC32 check = new CRC32();
        check.update(content.array(), 0, Long.BYTES);
        return content.putInt((int) check.getValue()).array();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
