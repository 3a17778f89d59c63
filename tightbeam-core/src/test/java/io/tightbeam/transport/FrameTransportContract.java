package io.tightbeam.transport;

import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.custom.CallReceiver;
import io.tightbeam.transport.internal.custom.SenderChannel;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.spi.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The transport contract, for a transport that is made of a {@link FrameSender} and a {@link FrameReceiver}. It runs
 * between the same two adapters that clients and servers use.
 */
public abstract class FrameTransportContract extends TransportContract {
    /** Starts the server's end at {@link #address()}, or throws if that is taken. */
    protected abstract AutoCloseable serve(FrameReceiver receiver) throws IOException;

    /** Returns the client's end. Its failure to connect must name {@link #address()}. */
    protected abstract FrameSender sender();

    @Override
    protected final Transport transport() {
        return new Transport() {
            @Override
            public Listener listen(Address address, ListenerSettings settings, Consumer<InboundCall> handler) {
                CallReceiver receiver = new CallReceiver(settings, handler);
                try {
                    return new Serving(address, receiver, serve(receiver.allowing(null)));
                } catch (IOException e) {
                    throw new UncheckedIOException("Cannot listen on " + address, e);
                }
            }

            @Override
            public CallChannel open(List<Address> addresses, ChannelSettings settings) {
                return new SenderChannel(sender(), settings.dialect(), settings.limits());
            }
        };
    }

    private record Serving(Address address, CallReceiver receiver, AutoCloseable transport) implements Listener {
        @Override
        public int connections() {
            return receiver.connections();
        }

        @Override
        public CompletableFuture<Void> drain() {
            return receiver.drain();
        }

        @Override
        public CompletableFuture<Void> close() {
            CompletableFuture<Void> closed = receiver.close();
            try {
                transport.close();
            } catch (Exception e) {
                return CompletableFuture.failedFuture(e);
            }
            return closed;
        }
    }
}
