package io.tightbeam.transport.internal.pool;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.handshake.Securer;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.session.ClientSession;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The addresses behind a client's configured names, and the search for one that answers. */
final class Destination {
    /** The system's resolver blocks and cannot be cancelled, so it gets threads of its own. */
    private static final PriorityExecutor LOOKUPS = new PriorityExecutor(Threads.daemons("tightbeam-dns"), 16, 4096);

    private static final Duration LOOKUP_TIMEOUT = Duration.ofSeconds(15);

    /** One address to dial, with the configured name it stands for. */
    record Target(Address name, SocketAddress socket) {}

    /** What the names stand for at present; {@code failure} is set if any of them could not be looked up. */
    record Lookup(List<Target> targets, @Nullable Throwable failure) {}

    record Connected(Target target, ClientSession session) {}

    private final List<Address> names;
    private final Dialer dialer;
    private final ChannelSettings settings;

    /** Starts at random so that clients spread out, and moves on with each attempt. */
    private final AtomicInteger rotation =
            new AtomicInteger(ThreadLocalRandom.current().nextInt());

    private volatile List<Target> servers = List.of();
    private volatile @Nullable Target trying;

    Destination(List<Address> names, Dialer dialer, ChannelSettings settings) {
        this.names = names;
        this.dialer = dialer;
        this.settings = settings;
    }

    CompletableFuture<Lookup> lookUp() {
        CompletableFuture<Lookup> result = new CompletableFuture<>();
        if (!LOOKUPS.offer(Priority.NORMAL, () -> result.complete(resolveAll()))) {
            result.completeExceptionally(new UnknownHostException("Too many name lookups are under way"));
        }
        return result.orTimeout(LOOKUP_TIMEOUT.toNanos(), TimeUnit.NANOSECONDS);
    }

    private Lookup resolveAll() {
        List<Target> targets = new ArrayList<>();
        Throwable failure = null;
        for (Address name : names) {
            try {
                dialer.resolve(name).forEach(socket -> targets.add(new Target(name, socket)));
            } catch (UnknownHostException | RuntimeException e) {
                failure = e;
            }
        }
        if (failure == null || servers.isEmpty()) {
            servers = targets.stream()
                    .filter(each -> isOfFirstFamily(each, targets))
                    .distinct()
                    .toList();
        }
        return new Lookup(targets, failure);
    }

    /** A name's IPv4 and IPv6 addresses usually lead to the same servers, so only one family counts as different ones. */
    private static boolean isOfFirstFamily(Target target, List<Target> all) {
        Target first = all.stream()
                .filter(each -> each.name().equals(target.name()))
                .findFirst()
                .orElse(target);
        return !(target.socket() instanceof InetSocketAddress own && first.socket() instanceof InetSocketAddress other)
                || own.getAddress() instanceof Inet4Address == other.getAddress() instanceof Inet4Address;
    }

    /** Returns the different servers that the names stood for when last looked up. */
    List<Target> servers() {
        return servers;
    }

    /** Returns the address that {@link #connect} has tried last. */
    @Nullable
    Target trying() {
        return trying;
    }

    /** Looks the names up afresh, and tries each address in turn until one answers. */
    CompletableFuture<Connected> connect(ClientSession.Owner owner) {
        return lookUp().thenCompose(lookup -> {
            List<Target> order = new ArrayList<>(lookup.targets());
            Collections.rotate(order, -Math.floorMod(rotation.get(), Math.max(1, order.size())));
            Throwable failure = lookup.failure();
            return tryEach(order.iterator(), owner, failure != null ? failure : new UnknownHostException("No address"));
        });
    }

    private CompletableFuture<Connected> tryEach(Iterator<Target> targets, ClientSession.Owner owner, Throwable last) {
        if (!targets.hasNext()) {
            return CompletableFuture.failedFuture(last);
        }
        Target target = targets.next();
        rotation.incrementAndGet();
        trying = target;
        return connectTo(target, owner).exceptionallyCompose(failure -> tryEach(targets, owner, failure));
    }

    CompletableFuture<Connected> connectTo(Target target, ClientSession.Owner owner) {
        return dialer.connect(target.socket()).thenCompose(link -> secure(link, target, owner));
    }

    private CompletableFuture<Connected> secure(Link link, Target target, ClientSession.Owner owner) {
        CompletableFuture<Connected> connected = new CompletableFuture<>();
        Securer.Result result = new Securer.Result() {
            @Override
            public Link.Events established(ConnectionParameters parameters) {
                ClientSession session = ClientSession.start(link, parameters, settings, owner);
                connected.complete(new Connected(target, session));
                return session.events();
            }

            @Override
            public void failed(HandshakeException failure) {
                connected.completeExceptionally(failure);
            }
        };
        MemoryBudget memory = new MemoryBudget(settings.limits().maxConnectionMemory(), null);
        link.loop().execute(() -> settings.securer().secure(link, target.name(), memory, result));
        return connected;
    }

    @Override
    public String toString() {
        return names.stream().map(Address::toString).collect(Collectors.joining(","));
    }
}
