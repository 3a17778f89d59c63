package io.tightbeam.semp.tempus;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's own token, which it renews at half its life and whenever a peer hints at a new producer key. Thread-safe. */
final class Membership {
    private static final Logger LOG = LoggerFactory.getLogger(TempusNode.class);
    private static final int MAX_DOUBLINGS = 3;

    /** The node as it presents itself, and how it judges others meanwhile. */
    record Pass(Descriptor self, Verifier verifier) {}

    private final PriorityExecutor thread = new PriorityExecutor(Threads.daemons("tightbeam-tempus-token"), 1, 1);
    private final TokenSource source;
    private final PeerType type;
    private final byte[] key;
    private final Clock clock;
    private final Duration skew;
    private final Duration pause;
    private volatile @Nullable Pass pass;
    private volatile @Nullable String failure;
    private boolean fetching;
    private boolean doubted;
    private int failures;
    private Deadline rest = Deadline.after(Duration.ZERO);

    /** {@code pause} is the least time between two fetches, since any stranger can hint. */
    Membership(TempusNodeBuilder builder, byte[] key, Duration pause) {
        this.source = builder.source;
        this.type = builder.type;
        this.clock = builder.clock;
        this.skew = builder.skew;
        this.key = key;
        this.pause = pause;
    }

    /** Returns the pass, unless there is none yet or its token has expired. */
    Optional<Pass> pass() {
        return Optional.ofNullable(pass).filter(held -> !held.verifier().hasExpired(held.self()));
    }

    boolean isCurrent(Descriptor peer) {
        Pass held = pass;
        return held != null && held.verifier().isCurrent(peer);
    }

    Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    /** Notes that a peer holds another producer key, so that one of the two has missed a rotation. */
    synchronized void doubt() {
        doubted = true;
    }

    /** Returns whether the node wants a new token. */
    synchronized boolean isDue() {
        Pass held = pass;
        return held == null
                || doubted
                || !clock.instant().isBefore(held.self().token().halfLife());
    }

    synchronized void tick(Address advertised) {
        if (isDue() && !fetching && rest.isExpired()) {
            doubted = false;
            fetching = thread.offer(Priority.NORMAL, () -> fetch(advertised));
        }
    }

    private void fetch(Address advertised) {
        String problem = "The source failed";
        try {
            Grant grant = source.fetch(type, key.clone());
            Token token = Token.read(grant.token().clone());
            Pass fresh = new Pass(
                    new Descriptor(Descriptor.idOf(key), key, advertised, token),
                    new Verifier(token.keyId(), grant.producerKey().clone(), clock, skew));
            fresh.verifier().verify(fresh.self(), Fault.ADMISSION_REFUSED);
            if (token.type() != type || fresh.verifier().hasExpired(fresh.self())) {
                throw Fault.ADMISSION_REFUSED.because("the token is for another type, or has already expired");
            }
            pass = fresh;
            problem = null;
        } catch (Exception e) {
            // Only our own messages are known to hold no secret.
            problem = e instanceof Refusal || e instanceof CallException
                    ? e.getMessage()
                    : e.getClass().getName();
        } finally {
            settle(problem);
        }
    }

    private synchronized void settle(@Nullable String problem) {
        if (problem != null && !problem.equals(failure) && !thread.isClosed()) {
            LOG.warn("Cannot get a TEMPUS token; still trying. {}", problem);
        } else if (problem == null && failure != null) {
            LOG.info("Got a TEMPUS token");
        }
        failure = problem;
        fetching = false;
        doubted |= problem != null;
        failures = problem == null ? 0 : Math.min(failures + 1, MAX_DOUBLINGS);
        rest = Deadline.after(pause.multipliedBy(1L << failures));
    }

    void close() {
        thread.close();
        thread.interrupt();
    }
}
