package io.tightbeam.speed.internal.transport;

import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.frame.Priority;
import io.tightbeam.speed.internal.node.Node;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.spi.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;

/** The transport through one node. Its files are written by a thread of its own, since its callers may not wait. */
public final class NodeTransport implements Transport {
    final String tag = HexFormat.of().formatHex(Entropy.bytes(8));
    final Node node;

    /** Its thread ends when idle, and its queue is bounded by the calls that listeners and channels admit. */
    private final PriorityExecutor loop;

    public NodeTransport(Node node) {
        this.node = node;
        this.loop = new PriorityExecutor(node.settings().loops("transport"), 1, 0);
    }

    void execute(Runnable task) {
        loop.offerAdmitted(Priority.NORMAL, task);
    }

    @Override
    public Listener listen(Address address, ListenerSettings settings, Consumer<InboundCall> handler) {
        String name = node.settings().name();
        if (!address.host().equals(name)) {
            throw new IllegalArgumentException("Node '" + name + "' can serve only on " + SpeedTransport.SCHEME + ":"
                    + name + ", not on " + address);
        }
        SpeedServer server = new SpeedServer(this, address, settings, handler);
        if (node.endpoints().putIfAbsent(CallFormat.SERVICE, server) != null) {
            throw new UncheckedIOException(
                    "Cannot listen on " + address, new IOException("The node has a server already"));
        }
        return server;
    }

    @Override
    public CallChannel open(List<Address> addresses, ChannelSettings settings) {
        return new SpeedChannel(this, addresses, settings);
    }
}
