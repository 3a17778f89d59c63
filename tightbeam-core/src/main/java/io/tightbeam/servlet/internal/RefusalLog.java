package io.tightbeam.servlet.internal;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.internal.util.TokenBucket;
import io.tightbeam.servlet.Server;
import io.tightbeam.transport.Refusal;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Callers;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.event.Level;

/** Logs why a server refuses calls. Past an allowance for each caller and one for all, the lines drop to DEBUG. */
public final class RefusalLog {
    private static final Set<Status> WORTH_A_LINE =
            EnumSet.of(Status.NOT_FOUND, Status.UNAUTHORIZED, Status.FORBIDDEN, Status.INVALID);

    private static final int LINES_PER_CALLER = 20;
    private static final int BUCKETS = 251;

    private final ThrottledLog log = new ThrottledLog(Server.class);
    private final List<TokenBucket> callers = Stream.generate(
                    () -> new TokenBucket(LINES_PER_CALLER, Duration.ofSeconds(10), System.nanoTime()))
            .limit(BUCKETS)
            .toList();

    /** Returns whether such a status is the caller's doing, and so is logged. Overload and failures show in other ways. */
    public static boolean covers(Status status) {
        return WORTH_A_LINE.contains(status);
    }

    /** Logs a refusal. Its reason is left out unless {@code withReason}, since a handler's may quote the message. */
    public void add(Refusal refusal, long caller, boolean withReason) {
        boolean allowed = callers.get(Callers.originOf(caller) % BUCKETS).tryTake(System.nanoTime());
        log.at(!allowed ? Level.DEBUG : withReason ? Level.WARN : Level.INFO)
                .setMessage("Refused a frame for '{}' from {}{} as {}{}")
                .addArgument(refusal.servlet())
                .addArgument(refusal.peer())
                .addArgument(() -> refusal.signer()
                        .map(signer -> ", signed by " + Certificates.describe(signer) + ",")
                        .orElse(""))
                .addArgument(refusal.status().label())
                .addArgument(() -> withReason && !refusal.reason().isEmpty() ? ": " + refusal.reason() : "")
                .log();
    }
}
