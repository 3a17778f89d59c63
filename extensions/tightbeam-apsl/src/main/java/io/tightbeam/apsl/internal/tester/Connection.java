package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.Values;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A TCP connection on which no wait is endless. It reads while it writes, so that an echo of a large message cannot jam it. */
final class Connection implements AutoCloseable {
    private static final int CHUNK = 1 << 16;

    private final SocketChannel channel;
    private final Selector selector;
    private final ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
    private Bits unread = Bits.EMPTY;
    private boolean ended;
    private boolean reset;

    Connection(InetSocketAddress address, Duration timeout) throws IOException {
        channel = SocketChannel.open();
        try {
            channel.socket().connect(address, (int) Math.max(1, timeout.toMillis()));
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
            selector = Selector.open();
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    Bits unread() {
        return unread;
    }

    void consume(int bytes) {
        unread = unread.slice(8 * bytes, unread.length());
    }

    boolean hasEnded() {
        return ended;
    }

    boolean wasReset() {
        return reset;
    }

    /** Returns false if the peer did not take the bytes by the deadline. A peer that has gone shows when reading. */
    boolean write(byte[] bytes, long deadline) {
        ByteBuffer out = ByteBuffer.wrap(bytes);
        try {
            channel.write(out);
            while (out.hasRemaining()) {
                if (!await(SelectionKey.OP_WRITE | (canRead() ? SelectionKey.OP_READ : 0), deadline)) {
                    return false;
                }
                readAvailable();
                channel.write(out);
            }
        } catch (IOException gone) {
            reset = true;
        }
        return true;
    }

    /** Waits until more bytes have come or the connection has ended, and returns false if the deadline came first. */
    boolean fill(long deadline) {
        while (!ended && !readAvailable()) {
            if (!await(canRead() ? SelectionKey.OP_READ : 0, deadline)) {
                return false;
            }
        }
        return true;
    }

    private boolean canRead() {
        return !ended && unread.length() <= Values.MAX_BITS;
    }

    private boolean readAvailable() {
        List<Bits> parts = new ArrayList<>(List.of(unread));
        try {
            for (int count = 1; count > 0 && canRead() && parts.size() <= 64; ) {
                count = channel.read(chunk.clear());
                ended = count < 0;
                if (count > 0) {
                    parts.add(Bits.of(Arrays.copyOf(chunk.array(), count)));
                }
            }
        } catch (IOException gone) {
            ended = true;
            reset = true;
        }
        unread = Bits.join(parts);
        return ended || parts.size() > 1;
    }

    private boolean await(int operations, long deadline) {
        long left = deadline - System.nanoTime();
        try {
            if (Thread.currentThread().isInterrupted()) {
                throw new InterruptedIOException("The test was interrupted");
            }
            if (left > 0) {
                channel.register(selector, operations);
                selector.select(Math.max(1, left / 1_000_000));
                selector.selectedKeys().clear();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return left > 0;
    }

    @Override
    public void close() {
        try (channel) {
            selector.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
