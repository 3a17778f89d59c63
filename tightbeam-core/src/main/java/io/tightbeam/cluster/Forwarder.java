package io.tightbeam.cluster;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Starts each call on its way to a hive, or holds it while a gateway that has just started learns its routes. */
final class Forwarder implements Relay {
    private static final int MAX_LABELS = 512;
    private static final int MAX_HELD = 16_384;

    final Registry registry;
    final RestartPolicy restart;

    private final LongSupplier nanoClock;
    private final long warmAt;
    private final Set<String> labels = ConcurrentHashMap.newKeySet();
    private final List<Held> held = new ArrayList<>();

    private record Held(ForwardedCall call, long until) {}

    Forwarder(ClusterBuilder builder, Registry registry) {
        this.registry = registry;
        this.restart = builder.restart;
        this.nanoClock = builder.nanoClock;
        this.warmAt = nanoClock.getAsLong() + builder.warmUp.toNanos();
    }

    boolean isWarm() {
        return nanoClock.getAsLong() - warmAt >= 0;
    }

    /** Returns whether a servlet that has no route may well get one: it has had one, or its hive may not have registered yet. */
    boolean mayComeBack(String servlet) {
        return servlet.isEmpty()
                ? registry.servlets().isEmpty() && (!isWarm() || registry.hasRoutedAny())
                : !isWarm() || registry.hasRouted(servlet);
    }

    /** Only names that trusted hives have registered become labels, and only so many of those. */
    @Override
    public String label(String servlet) {
        if (labels.contains(servlet)
                || (registry.route(servlet) != null && labels.size() < MAX_LABELS && labels.add(servlet))) {
            return servlet;
        }
        return "unknown";
    }

    @Override
    public void forward(InboundCall call, BiConsumer<Outcome, @Nullable Frame> done) {
        ForwardedCall forwarded = new ForwardedCall(this, call, done);
        if (registry.route(call.servlet()) != null || isWarm() || !hold(forwarded, call.deadline())) {
            forwarded.start();
        }
    }

    private synchronized boolean hold(ForwardedCall call, Deadline deadline) {
        long until = nanoClock.getAsLong() + deadline.remaining().toNanos() / 2;
        return !call.servlet().isEmpty() && held.size() < MAX_HELD && held.add(new Held(call, until));
    }

    void tick() {
        List<Held> ready = new ArrayList<>();
        synchronized (this) {
            long now = nanoClock.getAsLong();
            held.removeIf(each -> (isWarm()
                            || now - each.until() >= 0
                            || registry.route(each.call().servlet()) != null)
                    && ready.add(each));
        }
        ready.forEach(each -> each.call().start());
    }
}
