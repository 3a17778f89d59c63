package io.tightbeam.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.transport.internal.call.ServletNames;
import io.tightbeam.transport.internal.client.CallPlan;
import io.tightbeam.transport.internal.client.ClientKeys;
import io.tightbeam.transport.internal.client.ClientRuntime;
import java.util.Optional;

/**
 * A pool of connections to one server or gateway. Thread-safe; make one per destination and keep it.
 *
 * <pre>{@code
 * try (Client client = Client.builder("localhost:7420").build()) {
 *     Receipt receipt = client.servlet("payments", Payment.class, Receipt.class).call(payment);
 * }
 * }</pre>
 *
 * <p>It connects on first use and again after a loss. Its threads are daemons, so it keeps no process alive.
 */
public final class Client implements AutoCloseable {
    private final ClientRuntime runtime;

    Client(ClientRuntime runtime) {
        this.runtime = runtime;
    }

    /**
     * Returns a builder for a client of {@code address}: {@code host:port}, {@code [ipv6]:port} or {@code
     * inprocess:name}. Several addresses of equal servers may be given, separated by commas.
     */
    public static ClientBuilder builder(String address) {
        return new ClientBuilder(address);
    }

    /**
     * Returns a builder for a client whose calls go through a transport of your own. The settings for connections have no
     * effect on it, and closing the client does not close {@code sender}.
     */
    public static ClientBuilder builder(FrameSender sender) {
        return new ClientBuilder(requireNonNull(sender, "sender"));
    }

    /**
     * Returns a handle for calling the named servlet.
     *
     * @param request the message type, {@link java.nio.ByteBuffer} for bytes that are not DER, or {@link Frame} to send frames as they are
     * @param reply the reply's message type; {@link Void} to ignore it; {@link OpenedFrame} for a verified frame with
     *     its message; or {@link Frame} for the frame unopened
     * @throws IllegalArgumentException if the name is malformed or a type cannot be mapped to DER
     * @throws CredentialException if a type demands keys that this client lacks
     */
    public <Q, R> ServletRef<Q, R> servlet(String name, Class<Q> request, Class<R> reply) {
        return new ServletRef<>(CallPlan.of(runtime, ServletNames.check(name), request, reply));
    }

    /** Returns a handle whose calls name no servlet, and so reach the server's default one. */
    public <Q, R> ServletRef<Q, R> defaultServlet(Class<Q> request, Class<R> reply) {
        return new ServletRef<>(CallPlan.of(runtime, "", request, reply));
    }

    /** Returns a builder for frames in this client's dialect, which signs and encrypts with this client's keys. */
    public FrameBuilder frame() {
        return new ClientKeys(runtime.settings, "").frame();
    }

    /** Returns how many connections are open. */
    public int connections() {
        return runtime.channel.connections();
    }

    /** Returns why the last attempt to connect failed, or nothing if it succeeded or none was made. */
    public Optional<String> connectFailure() {
        return runtime.channel.lastFailure();
    }

    /** Refuses new calls, gives those under way as long as the default deadline, then closes every connection. */
    @Override
    public void close() {
        Futures.checkMayBlock("another thread to close the client");
        runtime.close();
    }

    @Override
    public String toString() {
        return runtime.toString();
    }
}
