package io.tightbeam.semp.tempus;

import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.semp.internal.net.Tally;
import io.tightbeam.semp.internal.net.Wire;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.call.Address;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Serves the connections that a node accepts, each for one request. Thread-safe. */
record Responder(
        Door door, Stores stores, @Nullable Address gateway, Duration timeout, LongSupplier nanoClock, Tally tally) {

    CompletableFuture<?> serve(Wire wire) {
        return door.admit(wire, true, List.of(Door.ALPN, Gateways.ALPN), Deadline.after(timeout, nanoClock))
                .thenCompose(session -> reply(session).thenCompose(session::write))
                .whenComplete((done, failure) -> {
                    if (failure != null) {
                        tally.record(wire.toString(), Refusal.of(failure));
                    }
                });
    }

    private CompletableFuture<Fields> reply(Door.Session session) {
        return session.protocol().equals(Gateways.ALPN)
                ? CompletableFuture.completedFuture(Gateways.answer(gateway))
                : session.read().thenApply(request -> stores.answer(session, request));
    }
}
