package io.tightbeam.semp.internal.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Connects to the first of several addresses that answers, as RFC 8305 describes. Confined to one event loop. */
final class Race {
    private static final Duration STAGGER = Duration.ofMillis(250);

    private final Bootstrap bootstrap;
    private final EventLoop loop;
    private final Iterator<InetSocketAddress> untried;
    private final CompletableFuture<Channel> winner;
    private final List<ChannelFuture> attempts = new ArrayList<>();
    private int failed;

    Race(Bootstrap bootstrap, EventLoop loop, List<InetSocketAddress> addresses, CompletableFuture<Channel> winner) {
        this.bootstrap = bootstrap;
        this.loop = loop;
        this.untried = addresses.iterator();
        this.winner = winner;
    }

    /** Returns the addresses with the two families taking turns, starting with the resolver's favourite. */
    static List<InetAddress> alternating(List<InetAddress> addresses) {
        Map<Class<?>, Integer> seen = new HashMap<>();
        Map<InetAddress, Integer> turn = new LinkedHashMap<>();
        addresses.forEach(ip -> turn.computeIfAbsent(ip, fresh -> seen.merge(fresh.getClass(), 1, Integer::sum)));
        return turn.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .toList();
    }

    void tryNext() {
        if (winner.isDone() || !untried.hasNext()) {
            return;
        }
        // A loop that is closing has already closed its channels, and would leave a new one open for good.
        if (loop.isShuttingDown()) {
            winner.completeExceptionally(Fault.CLOSED.because("this end has closed"));
            return;
        }
        InetSocketAddress target = untried.next();
        ChannelFuture attempt = bootstrap.connect(target);
        attempts.add(attempt);
        int started = attempts.size();
        loop.schedule(
                () -> {
                    if (attempts.size() == started) {
                        tryNext();
                    }
                },
                STAGGER.toNanos(),
                TimeUnit.NANOSECONDS);
        attempt.addListener(done -> settle(attempt));
    }

    private void settle(ChannelFuture attempt) {
        if (attempt.isSuccess()) {
            if (winner.complete(attempt.channel())) {
                attempts.stream()
                        .filter(each -> !each.equals(attempt))
                        .toList()
                        .forEach(each -> each.channel().close());
            } else {
                attempt.channel().close();
            }
        } else if (++failed == attempts.size() && !untried.hasNext()) {
            winner.completeExceptionally(
                    Fault.CONNECT_FAILED.because(String.valueOf(attempt.cause().getMessage())));
        } else {
            tryNext();
        }
    }
}
