package io.tightbeam.spring.internal.client;

import io.tightbeam.spring.internal.StrictNotice;
import io.tightbeam.spring.internal.TypedReceptor;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.util.List;

/** A client with the address it was built for and the receptors that judge its calls. */
record NamedClient(
        String address, Client client, List<TypedReceptor> requests, List<TypedReceptor> replies, StrictNotice notice) {
    <Q, R> ServletRef<Q, R> servlet(String servlet, Class<Q> request, Class<R> reply) {
        ServletRef<Q, R> ref =
                servlet.isEmpty() ? client.defaultServlet(request, reply) : client.servlet(servlet, request, reply);
        notice.see(request, reply);
        for (TypedReceptor receptor : requests) {
            ref = receptor.fits(request) ? ref.withReceptor(receptor) : ref;
        }
        for (TypedReceptor receptor : replies) {
            ref = receptor.fits(reply) ? ref.withReplyReceptor(receptor) : ref;
        }
        return ref;
    }
}
