package io.tightbeam.speed.internal.transport;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.speed.internal.format.Names;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.spi.TransportProvider;
import java.util.List;
import java.util.function.Consumer;

/**
 * The scheme {@code speed}. A process may have several nodes, so an address says which one it goes through:
 * {@code speed:bank@tag}. No node is ever chosen for an address that does not.
 */
public final class SpeedTransport implements TransportProvider {
    public static final String SCHEME = "speed";

    private static final Cache<String, NodeTransport> NODES =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    /** Returns the address of {@code peer} through {@code node}. */
    public static String address(String peer, NodeTransport node) {
        NODES.put(node.tag, node);
        return SCHEME + ":" + Names.node(peer) + "@" + node.tag;
    }

    @Override
    public String scheme() {
        return SCHEME;
    }

    @Override
    public boolean runsHandshakes() {
        return false;
    }

    @Override
    public Listener listen(Address address, ListenerSettings settings, Consumer<InboundCall> handler) {
        return through(address).listen(plain(address), settings, handler);
    }

    @Override
    public CallChannel open(List<Address> addresses, ChannelSettings settings) {
        NodeTransport node = through(addresses.get(0));
        if (!addresses.stream().allMatch(address -> through(address).equals(node))) {
            throw new IllegalArgumentException("Addresses " + addresses + " must all go through one SPEED node");
        }
        return node.open(addresses.stream().map(SpeedTransport::plain).toList(), settings);
    }

    private static NodeTransport through(Address address) {
        int at = address.host().indexOf('@');
        NodeTransport node = at < 0 ? null : NODES.getIfPresent(address.host().substring(at + 1));
        if (node == null) {
            throw new IllegalArgumentException("Address " + plain(address) + " needs a SPEED node in this process; set"
                    + " tightbeam.speed.node or, without Spring, take the address from SpeedNode.address or addressOf");
        }
        return node;
    }

    private static Address plain(Address address) {
        return new Address(SCHEME, address.host().replaceFirst("@.*", ""), 0);
    }
}
