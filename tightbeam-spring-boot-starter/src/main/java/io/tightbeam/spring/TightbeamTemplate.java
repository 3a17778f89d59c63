package io.tightbeam.spring;

import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.util.concurrent.CompletableFuture;

/**
 * Calls servlets through the configured clients, where a {@link TightbeamClient} interface does not fit. Thread-safe.
 *
 * <p>Every method throws {@link IllegalStateException} if no client has the name given.
 */
public interface TightbeamTemplate {
    /** Returns the named client, which the application context closes. Calls made on it skip receptor beans. */
    Client client(String client);

    /** Returns a handle on a servlet, or on the server's default one if {@code servlet} is empty. */
    <Q, R> ServletRef<Q, R> servlet(String client, String servlet, Class<Q> request, Class<R> reply);

    /**
     * Calls a servlet and waits for its reply. The request travels as its {@code @Beamable} sealed interface if it has
     * one, and otherwise as its own class.
     *
     * @throws io.tightbeam.transport.CallException if the call does not end in an accepted reply
     */
    <R> R call(String client, String servlet, Object request, Class<R> reply);

    /** Like {@link #call}, without waiting. Cancelling the future cancels the call at the server too. */
    <R> CompletableFuture<R> callAsync(String client, String servlet, Object request, Class<R> reply);
}
