package io.tightbeam.system;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Carries one connection to a loopback port, and can stop reading what comes back, as a client that has frozen does. */
final class DeafProxy implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final Socket far = new Socket(Proxy.NO_PROXY);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile boolean deaf;

    DeafProxy(int port) throws IOException {
        far.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        threads.submit(() -> {
            try (Socket near = listener.accept()) {
                threads.submit(() -> near.getInputStream().transferTo(far.getOutputStream()));
                InputStream replies = far.getInputStream();
                byte[] buffer = new byte[16 * 1024];
                for (int length = replies.read(buffer); length > 0 && !deaf; length = replies.read(buffer)) {
                    near.getOutputStream().write(buffer, 0, length);
                }
                closed.await();
            }
            return null;
        });
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    void stopReading() {
        deaf = true;
    }

    @Override
    public void close() throws IOException {
        closed.countDown();
        threads.shutdown();
        try (listener) {
            far.close();
        }
    }
}
