package io.tightbeam.semp.tempus;

import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.semp.internal.net.Sockets;
import io.tightbeam.semp.internal.net.Tally;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.call.Address;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Makes a node's own connections, each for one exchange. Thread-safe. */
record Caller(Sockets sockets, Door door, Duration timeout, Tally tally) {

    /** Calls a peer that is known, and refuses whoever else answers at its address. */
    <T> CompletableFuture<T> call(
            Descriptor peer, String protocol, Function<Door.Session, CompletableFuture<T>> exchange) {
        return call(peer.location(), protocol, session -> {
            if (!session.peer().id().equals(peer.id()) || session.peer().type() != peer.type()) {
                throw Fault.BINDING_REFUSED.because("another node now has this address");
            }
            return exchange.apply(session);
        });
    }

    /** The future fails with {@link Refusal}, which has been logged and counted. */
    <T> CompletableFuture<T> call(
            Address address, String protocol, Function<Door.Session, CompletableFuture<T>> exchange) {
        return sockets.connect(address)
                .thenCompose(wire -> door.admit(wire, false, List.of(protocol), Deadline.after(timeout))
                        .thenCompose(exchange)
                        .whenComplete((done, failure) -> wire.close()))
                .whenComplete((done, failure) -> {
                    if (failure != null) {
                        tally.record(address.toString(), Refusal.of(failure));
                    }
                });
    }
}
