package io.tightbeam.benchmarks.contenders;

import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.tightbeam.benchmarks.load.Work;
import io.tightbeam.servlet.Server;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** Connecting, authenticating both ends in full, echoing one byte and closing. */
public final class Handshakes implements Work {
    public static final int LANES = 4;

    private final ExecutorService threads = Executors.newFixedThreadPool(LANES);
    private final Callable<Boolean> once;
    private final Closeable server;

    private Handshakes(Callable<Boolean> once, Closeable server) {
        this.once = once;
        this.server = server;
    }

    public static Work tightbeam(Keys keys) {
        Server server =
                TightbeamEcho.server(keys).servlet(TightbeamEcho.mirror(true)).start();
        ClientBuilder builder = Client.builder(server.address())
                .security(keys.security("client"))
                .deadline(Duration.ofSeconds(30));
        return new Handshakes(
                () -> {
                    try (Client client = builder.build()) {
                        return client.servlet("mirror", byte[].class, byte[].class)
                                        .call(new byte[] {7})[0]
                                == 7;
                    }
                },
                server::close);
    }

    public static Work jdkTls(Keys keys) throws IOException {
        SSLContext serving =
                context(keys, SslContextBuilder.forServer(keys.file("server.pem"), keys.file("server.key")));
        SSLContext calling = context(
                keys, SslContextBuilder.forClient().keyManager(keys.file("client.pem"), keys.file("client.key")));
        SSLServerSocket listener = (SSLServerSocket)
                serving.getServerSocketFactory().createServerSocket(0, 64, InetAddress.getLoopbackAddress());
        listener.setNeedClientAuth(true);
        // The JDK issues no ticket for a session that outlives a week, so every handshake is a full one.
        serving.getServerSessionContext()
                .setSessionTimeout((int) Duration.ofDays(8).toSeconds());
        for (int i = 0; i < LANES; i++) {
            new Thread(() -> serve(listener)).start();
        }
        return new Handshakes(() -> connect(calling, listener.getLocalPort()), listener);
    }

    private static SSLContext context(Keys keys, SslContextBuilder builder) throws IOException {
        return ((JdkSslContext) builder.sslProvider(SslProvider.JDK)
                        .trustManager(keys.file("ca.pem"))
                        .build())
                .context();
    }

    private static void serve(SSLServerSocket listener) {
        while (!listener.isClosed()) {
            try (Socket socket = listener.accept()) {
                socket.setTcpNoDelay(true);
                socket.getOutputStream().write(socket.getInputStream().read());
            } catch (IOException e) {
                // The listener has closed, or else the client reports it.
            }
        }
    }

    private static boolean connect(SSLContext context, int port) throws IOException {
        long began = System.currentTimeMillis();

        try (SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket("localhost", port)) {
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setProtocols(new String[] {"TLSv1.3"});
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            socket.setSSLParameters(parameters);
            socket.setTcpNoDelay(true);
            socket.getOutputStream().write(7);
            // A resumed session would keep its first time.
            return socket.getInputStream().read() == 7 && socket.getSession().getCreationTime() >= began;
        }
    }

    @Override
    public void start(int lane, Consumer<@Nullable Throwable> done) {
        threads.execute(() -> {
            Throwable failure;
            try {
                failure = once.call() ? null : new AssertionError("A wrong reply, or a resumed session");
            } catch (Exception e) {
                failure = e;
            }
            done.accept(failure);
        });
    }

    @Override
    public void close() {
        threads.shutdown();
        try {
            server.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
