package io.tightbeam.speed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Json;
import io.tightbeam.speed.internal.format.Message;
import io.tightbeam.speed.internal.format.Names;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.node.Calls;
import io.tightbeam.speed.internal.node.Node;
import io.tightbeam.speed.internal.node.NodeSettings;
import io.tightbeam.speed.internal.node.Service;
import io.tightbeam.speed.internal.transport.NodeTransport;
import io.tightbeam.speed.internal.transport.SpeedTransport;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One named participant in a SPEED directory. Thread-safe.
 *
 * <pre>{@code
 * SpeedNode node = SpeedNode.builder("billing", directory, SpeedKey.read(keyFile)).allow("shop").build();
 * node.onMessage(message -> ledger.add(message.text()));
 * node.register("tax", request -> Map.of("tax", request.get("amount", Long.class) * 18 / 100));
 * node.start();
 * }</pre>
 *
 * <p>Whatever touches the directory throws {@link UncheckedIOException} if the file system fails. Its threads are
 * daemons, so it keeps no process alive.
 */
public final class SpeedNode implements AutoCloseable {
    private final Node node;
    private final NodeTransport transport;

    SpeedNode(NodeSettings settings, Set<String> allowed) {
        this.node = new Node(settings, allowed);
        this.transport = new NodeTransport(node);
    }

    /**
     * Returns a builder for the node called {@code name}: a letter, then up to 63 letters, digits, {@code _} or {@code -}.
     * The directory is made if it is missing.
     */
    public static SpeedNodeBuilder builder(String name, Path directory, SpeedKey key) {
        return new SpeedNodeBuilder(name, directory, key);
    }

    /** Returns its name. */
    public String name() {
        return node.settings().name();
    }

    /**
     * Claims the name and starts reading the inbox, unless it is running already. A closed node may be started again.
     *
     * @throws IllegalStateException if a live node has the name, or the directory is of another version or key
     */
    public SpeedNode start() {
        node.start();
        return this;
    }

    /** Returns whether it is running and holds its lease. A node whose name another has taken over stays offline. */
    public boolean isOnline() {
        return node.isOnline();
    }

    /** Takes messages and calls from {@code peer} from now on. It gives this node no right to send to that one. */
    public void allow(String peer) {
        node.allow(peer, true);
    }

    /** Stops taking messages and calls from {@code peer}; those that it has waiting are set aside in their turn. */
    public void revoke(String peer) {
        node.allow(peer, false);
    }

    /** Sets the listener, in place of any other. Until there is one, messages wait in the inbox. */
    public void onMessage(SpeedListener listener) {
        node.listener(requireNonNull(listener, "listener"));
    }

    /** Adds a listener for joins and leaves from now on. Add it before starting to hear of the nodes already there. */
    public void onPeers(SpeedPeerListener listener) {
        node.peerListeners().add(requireNonNull(listener, "listener"));
    }

    /** Returns the other nodes that are online, by name. */
    public List<SpeedPeer> peers() {
        return node.session().peers();
    }

    /**
     * Puts a message in the inbox of {@code peer}, waiting up to the send timeout for room. On return it is accepted.
     *
     * @throws SpeedException if it was not sent
     */
    public void send(String peer, byte[] message) {
        Futures.checkMayBlock("another thread to send");
        outward(() -> {
            node.session().post().message(Names.node(peer), EnvelopeType.MESSAGE, message);
            return message;
        });
    }

    /** Sends {@code message} in UTF-8. */
    public void send(String peer, String message) {
        send(peer, message.getBytes(UTF_8));
    }

    /**
     * Sends an event to each other node that is online, allows this one and has room, without waiting for any.
     *
     * @return the nodes that it was sent to
     */
    public Set<String> publish(String topic, byte[] event) {
        Futures.checkMayBlock("another thread to publish");
        return node.session().post().broadcast(EnvelopeType.EVENT, Message.event(topic, event));
    }

    /**
     * Offers a service to every node that this one allows.
     *
     * @throws IllegalArgumentException if the name is taken
     */
    public void register(String name, SpeedService service) {
        node.register(name, new Service(answering(service), null));
    }

    /** Offers a service to {@code callers} alone, which this node must allow as well. */
    public void register(String name, SpeedService service, Set<String> callers) {
        callers.forEach(Names::node);
        node.register(name, new Service(answering(service), Set.copyOf(callers)));
    }

    /** Another node's refusal of the service would tell its caller that it was refused, and that nothing ran. */
    private static SpeedService answering(SpeedService service) {
        requireNonNull(service, "service");
        return request -> {
            try {
                return service.invoke(request);
            } catch (SpeedException e) {
                throw e.outward ? new IllegalStateException("Its own send or call failed", e) : e;
            }
        };
    }

    private static <T> T outward(Supplier<T> exchange) {
        try {
            return exchange.get();
        } catch (SpeedException e) {
            e.outward = true;
            throw e;
        }
    }

    /**
     * Calls a service and waits for its result, as long as the node's deadline.
     *
     * @param arguments a record, map or other value that maps to JSON
     * @param result the result's type, or {@link Void} to ignore it
     * @throws SpeedException unless the call succeeds
     */
    public <R> @Nullable R call(String peer, String service, @Nullable Object arguments, Class<R> result) {
        return call(peer, service, arguments, result, node.settings().deadline());
    }

    /** Calls a service and waits for its result, as long as {@code timeout}. */
    public <R> @Nullable R call(
            String peer, String service, @Nullable Object arguments, Class<R> result, Duration timeout) {
        Futures.checkMayBlock("callAsync");
        return outward(() -> Calls.await(request(peer, service, arguments, timeout)))
                .result(result);
    }

    /**
     * Calls a service within the node's deadline, and returns once the request is written. The future fails with {@link
     * SpeedException}, and cancelling it tells the service to stop.
     */
    public <R> CompletableFuture<@Nullable R> callAsync(
            String peer, String service, @Nullable Object arguments, Class<R> result) {
        return callAsync(peer, service, arguments, result, node.settings().deadline());
    }

    /** Calls a service within {@code timeout}, and returns once the request is written. */
    public <R> CompletableFuture<@Nullable R> callAsync(
            String peer, String service, @Nullable Object arguments, Class<R> result, Duration timeout) {
        try {
            return node.session().calls().handOver(request(peer, service, arguments, timeout), result);
        } catch (SpeedException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private CompletableFuture<Payload> request(
            String peer, String service, @Nullable Object arguments, Duration timeout) {
        Payload request = Payload.request(Names.label("service", service), Json.tree(arguments));
        return node.session()
                .calls()
                .send(Names.node(peer), EnvelopeType.SPC_REQUEST, request, Checks.positive("timeout", timeout));
    }

    /**
     * Returns how long {@code peer} takes to acknowledge a heartbeat, which shows that it is reading its inbox.
     *
     * @throws SpeedException if it does not within the node's deadline
     */
    public Duration ping(String peer) {
        Futures.checkMayBlock("another thread to ping");
        long start = System.nanoTime();
        outward(() -> Calls.await(node.session()
                .calls()
                .send(
                        Names.node(peer),
                        EnvelopeType.HEARTBEAT,
                        Payload.empty(),
                        node.settings().deadline())));
        return Duration.ofNanos(System.nanoTime() - start);
    }

    /** Returns the address on which a tightbeam {@code Server} serves through this node, in this process. */
    public String address() {
        return addressOf(name());
    }

    /** Returns the address at which a tightbeam {@code Client} in this process reaches {@code peer} through this node. */
    public String addressOf(String peer) {
        return SpeedTransport.address(peer, transport);
    }

    /** Returns its counts. */
    public SpeedStats stats() {
        return node.tally();
    }

    /**
     * Stops taking envelopes, gives running listeners and services the drain timeout, and frees the name. Messages that
     * are still in the inbox wait for the next start.
     */
    @Override
    public void close() {
        Futures.checkMayBlock("another thread to close the node");
        node.stop();
    }

    @Override
    public String toString() {
        return "SpeedNode[" + name() + "]";
    }
}
