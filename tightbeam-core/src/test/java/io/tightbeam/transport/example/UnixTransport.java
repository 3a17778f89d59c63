package io.tightbeam.transport.example;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.FrameSender;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** One call on each connection to a Unix-domain socket. Closing the connection cancels the call. */
final class UnixTransport implements FrameSender, AutoCloseable {
    record Request(String servlet, long timeoutNanos, Map<String, String> context, byte[] frame) {}

    record Response(Status status, String reason, boolean unprocessed, Optional<byte[]> frame) {}

    private static final int THREADS = 32;
    private static final int MAX_BYTES = Limits.defaults().maxFrameSize() + 65_536;

    private final UnixDomainSocketAddress address;
    private final ExecutorService threads =
            new ThreadPoolExecutor(THREADS, THREADS, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(4096));
    private ServerSocketChannel listener;

    UnixTransport(Path socket) {
        address = UnixDomainSocketAddress.of(socket);
    }

    @Override
    public CompletableFuture<FrameReply> send(FrameCall call) {
        CompletableFuture<FrameReply> reply = new CompletableFuture<>();
        try {
            Future<?> task = threads.submit(() -> exchange(call, reply));
            // Interrupting the thread closes its connection.
            reply.exceptionally(failure -> {
                task.cancel(true);
                return null;
            });
        } catch (RejectedExecutionException e) {
            reply.complete(FrameReply.refused(Status.BUSY, "Too many calls are waiting", true));
        }
        return reply;
    }

    private void exchange(FrameCall call, CompletableFuture<FrameReply> reply) {
        boolean connected = false;
        try (SocketChannel channel = SocketChannel.open(address)) {
            connected = true;
            long timeout = call.deadline().remaining().toNanos();
            write(
                    channel,
                    Request.class,
                    new Request(
                            call.servlet(),
                            timeout,
                            call.context(),
                            call.frame().encode()));
            Response response = read(channel, Response.class);
            reply.complete(
                    response.status() == Status.ACCEPTED
                            ? response.frame()
                                    .map(Frame::decode)
                                    .map(FrameReply::accepted)
                                    .orElse(FrameReply.accepted())
                            : FrameReply.refused(response.status(), response.reason(), response.unprocessed()));
        } catch (IOException | RuntimeException e) {
            // Only a call that never left is certainly unprocessed.
            reply.completeExceptionally(
                    new CallException(Status.UNAVAILABLE, "No answer from unix:" + address, !connected, e));
        }
    }

    /** Makes this the server's end, which hands each call to {@code receiver}. */
    UnixTransport serve(FrameReceiver receiver) throws IOException {
        listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address);
        for (int i = 0; i < THREADS; i++) {
            threads.execute(() -> {
                while (listener.isOpen()) {
                    try (SocketChannel channel = listener.accept()) {
                        answer(channel, receiver);
                    } catch (IOException | DerException | CancellationException e) {
                        // The caller left or sent junk, and its connection is now closed.
                    }
                }
            });
        }
        return this;
    }

    private void answer(SocketChannel channel, FrameReceiver receiver) throws IOException {
        Request request = read(channel, Request.class);
        Deadline deadline = Deadline.after(Duration.ofNanos(request.timeoutNanos()));
        FrameCall call = FrameCall.of(request.servlet(), Frame.decode(request.frame()), Peer.of("unix"), deadline);
        CompletableFuture<FrameReply> pending = receiver.receive(call.withContext(request.context()));
        try {
            // The read returns when the caller hangs up, or when the reply is ready.
            pending.thenRun(() -> stopReading(channel));
            channel.read(ByteBuffer.allocate(1));
        } finally {
            pending.cancel(false);
        }
        FrameReply reply = pending.join();
        write(
                channel,
                Response.class,
                new Response(
                        reply.status(),
                        reply.reason(),
                        reply.isUnprocessed(),
                        reply.frame().map(Frame::encode)));
    }

    private static void stopReading(SocketChannel channel) {
        try {
            channel.shutdownInput();
        } catch (IOException e) {
            // It is closed, so nothing is reading.
        }
    }

    private static <T> void write(SocketChannel channel, Class<T> type, T value) throws IOException {
        byte[] der = Codec.of(type).encode(value);
        channel.write(
                ByteBuffer.allocate(4 + der.length).putInt(der.length).put(der).flip());
    }

    private static <T> T read(SocketChannel channel, Class<T> type) throws IOException {
        DataInputStream in = new DataInputStream(Channels.newInputStream(channel));
        int length = in.readInt();
        if (length < 0 || length > MAX_BYTES) {
            throw new IOException("A message of " + length + " bytes is too long");
        }
        return Codec.of(type).decode(in.readNBytes(length));
    }

    @Override
    public void close() throws IOException {
        if (listener != null) {
            listener.close();
            Files.deleteIfExists(address.getPath());
        }
        threads.shutdownNow();
    }
}
