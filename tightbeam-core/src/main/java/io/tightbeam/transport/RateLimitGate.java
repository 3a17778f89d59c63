package io.tightbeam.transport;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.TokenBucket;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Answers {@code busy} to calls beyond a rate. The whole allowance may be spent at once, and refills evenly. */
public final class RateLimitGate implements GatePolicy {
    private static final int MAX_PEERS = 65_536;
    private static final Verdict LIMITED = Verdict.refuse(Status.BUSY, "The rate limit is reached");

    private final Function<CallInfo, TokenBucket> buckets;
    private final LongSupplier nanoClock;

    RateLimitGate(int calls, Duration period, boolean perPeer, LongSupplier nanoClock) {
        Checks.range("calls", calls, 1, Integer.MAX_VALUE);
        Checks.positive("period", period);
        this.nanoClock = nanoClock;
        Supplier<TokenBucket> fresh = () -> new TokenBucket(calls, period, nanoClock.getAsLong());
        if (perPeer) {
            Cache<Object, TokenBucket> peers = Caffeine.newBuilder()
                    .maximumSize(MAX_PEERS)
                    .expireAfterAccess(period)
                    .ticker(nanoClock::getAsLong)
                    .build();
            buckets = call -> peers.get(keyOf(call.peer()), key -> fresh.get());
        } else {
            TokenBucket shared = fresh.get();
            buckets = call -> shared;
        }
    }

    /** Allows {@code calls} per {@code period} from all peers together. */
    public static RateLimitGate of(int calls, Duration period) {
        return new RateLimitGate(calls, period, false, System::nanoTime);
    }

    /** Allows {@code calls} per {@code period} from each IP address, remembering at most 65,536 of them. */
    public static RateLimitGate perPeer(int calls, Duration period) {
        return new RateLimitGate(calls, period, true, System::nanoTime);
    }

    private static Object keyOf(Peer peer) {
        return peer.ip().<Object>map(ip -> ip).orElseGet(peer::address);
    }

    @Override
    public Verdict evaluate(Frame frame, CallInfo call) {
        return buckets.apply(call).tryTake(nanoClock.getAsLong()) ? Verdict.accept() : LIMITED;
    }

    @Override
    public boolean isNonBlocking() {
        return true;
    }
}
