package io.tightbeam.speed.internal.transport;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.node.Endpoint;
import io.tightbeam.speed.internal.node.Request;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds the calls to a node's {@code tightbeam.call} service into a server's request path. */
final class SpeedServer implements Listener, Endpoint.Own {
    private final NodeTransport transport;
    private final Address address;
    private final ListenerSettings settings;
    private final Consumer<InboundCall> handler;
    private final InFlight<Request> requests = new InFlight<>();

    SpeedServer(NodeTransport transport, Address address, ListenerSettings settings, Consumer<InboundCall> handler) {
        this.transport = transport;
        this.address = address;
        this.settings = settings;
        this.handler = handler;
    }

    @Override
    public Duration defaultTimeout() {
        return settings.defaultDeadline();
    }

    @Override
    public void accept(Request request) {
        Outcome refusal = requests.admit(request, "The server is shutting down");
        int size = request.payload().data().length;
        if (refusal == null && !settings.memory().tryReserve(size)) {
            refusal = Outcome.refused(Status.BUSY, "No memory is free for the frame");
        }
        if (refusal != null) {
            observe(request, refusal);
            request.answer(CallFormat.response(refusal, null));
            requests.remove(request);
            return;
        }
        request.onAbandoned(() -> requests.remove(request));
        transport.execute(() -> new Served(request, size).start());
    }

    /** Tells the server of a call that it will never be handed. */
    private void observe(Request request, Outcome refusal) {
        CallHeader header =
                new CallHeader(CallFormat.servlet(request.payload()), 0, CallFormat.context(request.payload()));
        settings.hooks().onRefused(header, CallFormat.peer(request.caller()), refusal);
    }

    @Override
    public Address address() {
        return address;
    }

    /** SPEED has no connections, so this counts the nodes that have calls under way. */
    @Override
    public int connections() {
        return (int) requests.all().stream().map(Request::caller).distinct().count();
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        return requests.drain();
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        transport.node.endpoints().remove(CallFormat.SERVICE, this);
        requests.drain();
        CompletableFuture<@Nullable Void> closed = new CompletableFuture<>();
        transport.execute(() -> {
            Outcome lost = Outcome.failed(Status.UNAVAILABLE, "The server closed during the call");
            requests.all().forEach(request -> request.abandon(CallFormat.response(lost, null)));
            closed.complete(null);
        });
        return closed;
    }

    /** A request while the runtime has it. */
    private final class Served implements InboundCall {
        private final Request request;
        private @Nullable Frame frame;
        private long held;
        private boolean replied;

        Served(Request request, int size) {
            this.request = request;
            this.held = size;
        }

        void start() {
            try {
                frame = CallFormat.frame(request.payload(), settings.dialect(), settings.limits());
            } catch (DerException e) {
                Outcome malformed = Outcome.refused(Status.INVALID, String.valueOf(e.getMessage()));
                observe(request, malformed);
                reply(malformed, null);
                return;
            }
            handler.accept(this);
        }

        @Override
        public void reply(Outcome outcome, @Nullable Frame reply) {
            String fault = reply == null ? null : Frames.unsendable(reply, settings.dialect(), settings.limits());
            Payload response = fault == null
                    ? CallFormat.response(outcome, reply)
                    : CallFormat.response(Outcome.failed(Status.FAILED, "The reply was not sent: " + fault), null);
            long release;
            synchronized (this) {
                replied = true;
                release = held;
                held = 0;
            }
            settings.replies().charge(response.data().length);
            transport.execute(() -> {
                request.answer(response);
                settings.memory().release(release);
                settings.replies().release(response.data().length);
                requests.remove(request);
            });
        }

        @Override
        public synchronized boolean tryReserve(int bytes) {
            boolean granted = !replied && settings.memory().tryReserve(bytes);
            held += granted ? bytes : 0;
            return granted;
        }

        @Override
        public String servlet() {
            return CallFormat.servlet(request.payload());
        }

        @Override
        public Frame frame() {
            return requireNonNull(frame);
        }

        @Override
        public Peer peer() {
            return CallFormat.peer(request.caller());
        }

        @Override
        public Deadline deadline() {
            return request.deadline();
        }

        @Override
        public Map<String, String> context() {
            return CallFormat.context(request.payload());
        }

        @Override
        public boolean isCancelled() {
            return request.isAbandoned();
        }

        @Override
        public void onCancel(Runnable action) {
            request.onAbandoned(action);
        }
    }
}
