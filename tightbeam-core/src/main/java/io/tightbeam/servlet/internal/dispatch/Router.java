package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.PeerTrust;
import io.tightbeam.transport.internal.spi.ListenerHooks;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Starts each call that a source receives on the route of the servlet it names.
 *
 * @param unnamed the route for calls that name no servlet
 * @param notHosted the route for names that are not among {@code routes}
 * @param adapter lets a hive or a gateway rename or unwrap a call first
 * @param vital the servlet, if any, whose calls from colony members are read even when the server's memory is full
 */
public record Router(
        Map<String, Route> routes,
        Route unnamed,
        Route notHosted,
        UnaryOperator<InboundCall> adapter,
        @Nullable String vital)
        implements Consumer<InboundCall>, ListenerHooks {

    /** Returns a router that also takes a colony's own messages. */
    public Router withControl(Route control, boolean isVital) {
        Map<String, Route> more = new HashMap<>(routes);
        more.put(control.servlet.name(), control);
        return new Router(Map.copyOf(more), unnamed, notHosted, adapter, isVital ? control.servlet.name() : null);
    }

    /** Takes a call. Runs on the transport's thread. */
    @Override
    public void accept(InboundCall received) {
        InboundCall call = adapter.apply(received);
        new ServerCall(find(call.servlet()), call).start();
    }

    @Override
    public boolean isVital(CallHeader header, Peer peer) {
        return header.servlet().equals(vital) && PeerTrust.of(peer).isMember();
    }

    @Override
    public void onRefused(CallHeader header, Peer peer, Outcome outcome) {
        find(header.servlet()).onRefused(header, peer, outcome);
    }

    private Route find(String servlet) {
        return servlet.isEmpty() ? unnamed : routes.getOrDefault(servlet, notHosted);
    }
}
