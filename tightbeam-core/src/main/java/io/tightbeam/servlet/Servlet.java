package io.tightbeam.servlet;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.internal.ServletSpec;
import java.util.function.Consumer;

/**
 * A named endpoint that takes one type of message. Immutable; a {@link Server} hosts it.
 *
 * <pre>{@code
 * Servlet payments = Servlet.builder("payments", Payment.class, Receipt.class)
 *         .handle((payment, exchange) -> ledger.book(payment));
 * }</pre>
 */
public final class Servlet {
    final ServletSpec<?, ?> spec;

    Servlet(ServletSpec<?, ?> spec) {
        this.spec = spec;
    }

    /**
     * Returns a builder.
     *
     * @param request the message type, a sealed interface to take several, {@link java.nio.ByteBuffer} for bytes that are not DER, or {@link Frame} to take any frame
     * @param reply the reply's message type, {@link Void} for none, or {@link Frame} to build replies by hand
     * @throws IllegalArgumentException if the name is malformed or a type cannot be mapped to DER
     */
    public static <Q, R> ServletBuilder<Q, R> builder(String name, Class<Q> request, Class<R> reply) {
        return new ServletBuilder<>(name, request, reply);
    }

    /**
     * Returns the built-in servlet {@code echo}, which answers any frame with its message, compressed and encrypted if
     * that was. It never signs, since anyone could then have the server's signature on anything. It takes streams of bytes too:
     * a streaming call gets a frame whose message is the whole body, and a duplex call gets its bytes back.
     */
    public static Servlet echo() {
        return Echo.servlet();
    }

    /** Returns a copy with the same handler and whatever {@code changes} adds, such as gates or a port. */
    public Servlet with(Consumer<ServletBuilder<?, ?>> changes) {
        return ServletBuilder.rebuild(spec, changes);
    }

    /** Returns the name that callers use. */
    public String name() {
        return spec.name();
    }

    /** Returns the type of message it takes. */
    public Class<?> requestType() {
        return spec.requestClass();
    }

    /** Returns the type of message it answers with. */
    public Class<?> replyType() {
        return spec.replyClass();
    }

    /** Returns whether running a call twice is declared harmless. */
    public boolean isIdempotent() {
        return spec.idempotent();
    }

    @Override
    public String toString() {
        return "Servlet[" + name() + "]";
    }
}
