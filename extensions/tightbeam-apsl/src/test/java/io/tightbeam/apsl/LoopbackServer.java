package io.tightbeam.apsl;

import static org.awaitility.Awaitility.await;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Serves each connection on a thread of its own, and closes it when the handler returns. */
final class LoopbackServer implements AutoCloseable {
    interface Handler {
        void serve(DataInputStream in, OutputStream out) throws IOException;
    }

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Future<?> accepting;

    LoopbackServer(Handler handler) throws IOException {
        accepting = threads.submit(() -> {
            while (true) {
                Socket socket = listener.accept();
                open.add(socket);
                threads.submit(() -> {
                    try (socket) {
                        socket.setTcpNoDelay(true);
                        handler.serve(
                                new DataInputStream(new BufferedInputStream(socket.getInputStream())),
                                socket.getOutputStream());
                        return null;
                    } finally {
                        open.remove(socket);
                    }
                });
            }
        });
    }

    InetSocketAddress address() {
        return (InetSocketAddress) listener.getLocalSocketAddress();
    }

    void stopListening() throws IOException {
        listener.close();
        await().pollInterval(Duration.ofMillis(1)).until(accepting::isDone);
    }

    @Override
    public void close() throws IOException {
        stopListening();
        for (Socket socket : open) {
            socket.close();
        }
        threads.shutdownNow();
    }
}
