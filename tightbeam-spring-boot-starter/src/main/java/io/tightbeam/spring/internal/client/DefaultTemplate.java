package io.tightbeam.spring.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.util.concurrent.CompletableFuture;

/** The template over the configured clients. */
public final class DefaultTemplate implements TightbeamTemplate {
    private final Clients clients;

    public DefaultTemplate(Clients clients) {
        this.clients = clients;
    }

    @Override
    public Client client(String client) {
        return clients.get(client).client();
    }

    @Override
    public <Q, R> ServletRef<Q, R> servlet(String client, String servlet, Class<Q> request, Class<R> reply) {
        return clients.get(client).servlet(servlet, request, reply);
    }

    @Override
    public <R> R call(String client, String servlet, Object request, Class<R> reply) {
        return servlet(client, servlet, typeOf(request), reply).call(request);
    }

    @Override
    public <R> CompletableFuture<R> callAsync(String client, String servlet, Object request, Class<R> reply) {
        return servlet(client, servlet, typeOf(request), reply).callAsync(request);
    }

    @SuppressWarnings("unchecked")
    private static Class<Object> typeOf(Object request) {
        Class<?> type =
                requireNonNull(request, "request") instanceof Frame ? Frame.class : MessageType.classOf(request);
        return (Class<Object>) type;
    }
}
