package io.tightbeam.semp.trust;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.semp.internal.net.Wire;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A client's side of one call or cast. It goes round a second time only if its request was never sent. */
final class Attempt {
    private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration LEAST_PAUSE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LEAST_TOKEN_WAIT = Duration.ofSeconds(10);
    private static final Duration LINGER = Duration.ofSeconds(5);
    private static final Term SENT = new Term.Atom("ok");

    private final TrustClient client;
    private final byte[] request;
    private final boolean cast;
    private final Deadline deadline;
    private final CompletableFuture<Term> result = new CompletableFuture<>();
    private @Nullable Wire wire;
    private boolean sent;
    private boolean over;

    Attempt(TrustClient client, byte[] request, boolean cast, Deadline deadline) {
        this.client = client;
        this.request = request;
        this.cast = cast;
        this.deadline = deadline;
    }

    /** Starts, and completes once the connection is closed. */
    CompletableFuture<?> start() {
        result.orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS);
        return round(true).handle((value, failure) -> {
            if (failure == null) {
                result.complete(value);
            } else {
                result.completeExceptionally(Refusal.of(failure));
            }
            return hangUp();
        });
    }

    /** Returns the result, or fails with {@link CallException}. */
    CompletableFuture<Term> outcome() {
        return result.exceptionally(failure -> {
            Refusal refusal = failure instanceof TimeoutException
                    ? Fault.TIMEOUT.because("the deadline passed")
                    : Refusal.of(failure);
            throw new CallException(
                    statusOf(refusal.fault()),
                    PeerText.clean(String.valueOf(refusal.getMessage())),
                    !hangUp(),
                    refusal.getCause());
        });
    }

    /** Ends the call for a caller who no longer waits. One that has its result is left to end by itself. */
    void giveUp() {
        result.completeExceptionally(Fault.CLOSED.because("the caller gave up"));
    }

    /** Closes the connection, and returns whether the request was sent, which it now cannot be. */
    private synchronized boolean hangUp() {
        over = true;
        if (wire != null) {
            wire.close();
        }
        return sent;
    }

    private CompletableFuture<Term> round(boolean first) {
        TokenCache.Claim claim = client.tokens.claim();
        if (claim.earn()) {
            return forgettingOnFailure(claim, earn(claim.ticket()).thenCompose(this::exchange));
        }
        return forgettingOnFailure(
                        claim, claim.ticket().thenCompose(this::present).thenCompose(this::exchange))
                .exceptionallyCompose(
                        failure -> first && mayRepeat() ? round(false) : CompletableFuture.failedFuture(failure));
    }

    private synchronized boolean mayRepeat() {
        return !sent && !over;
    }

    /** A stale token is refused as silently as anything else, so the token is doubted whenever the server hangs up. */
    private CompletableFuture<Term> forgettingOnFailure(TokenCache.Claim claim, CompletableFuture<Term> call) {
        return call.whenComplete((value, failure) -> {
            if (failure != null && !result.isDone()) {
                client.tokens.forget(claim);
            }
        });
    }

    /**
     * Only silence earns a token. Since it is for all calls, the connection outlasts this one until then: a client whose
     * calls end sooner than the silence would otherwise never get one.
     */
    private CompletableFuture<Wire> earn(CompletableFuture<TokenCache.Ticket> ticket) {
        return client.sockets
                .connect(client.address)
                .thenCompose(open -> open.secure(client.tls, HANDSHAKE_TIMEOUT)
                        .thenCompose(tls -> open.read(
                                Request.MAX_TOKEN_FRAME,
                                Collections.max(List.of(LEAST_TOKEN_WAIT, deadline.remaining()))))
                        .thenApply(message -> {
                            ticket.complete(client.tokens.ticket(
                                    open.remote(),
                                    message.expect("token_issue").bytes("token", 1, Request.MAX_TOKEN_FRAME)));
                            return adopt(open);
                        })
                        .whenComplete((same, failure) -> {
                            if (failure != null) {
                                open.close();
                            }
                        }))
                .whenComplete((open, failure) -> {
                    if (failure != null) {
                        ticket.completeExceptionally(failure);
                    }
                });
    }

    private CompletableFuture<Wire> present(TokenCache.Ticket ticket) {
        checkNotOver();
        long start = System.nanoTime();
        return secure(client.sockets.connect(List.of(ticket.server()))).thenCompose(open -> {
            Duration pause = client.refusalWait.apply(Duration.ofNanos(System.nanoTime() - start));
            return open.write(Fields.message("token_present").with("token", ticket.token()), deadline.remaining())
                    .thenCompose(done -> cast ? awaitNoRefusal(open, pause) : CompletableFuture.completedFuture(open));
        });
    }

    /** Returns how long a cast waits for a refusal: as long as connecting and the handshake took, within limits. */
    static Duration refusalWait(Duration handshake) {
        return Collections.min(List.of(Collections.max(List.of(LEAST_PAUSE, handshake)), LONGEST_PAUSE));
    }

    /** A cast behind a stale token would vanish unnoticed, so it first leaves the server time to hang up. */
    private static CompletableFuture<Wire> awaitNoRefusal(Wire open, Duration pause) {
        return open.readUnlessSilent(Request.MAX_TOKEN_FRAME, pause).thenApply(message -> {
            if (message.isPresent()) {
                throw Fault.PROTOCOL_ERROR.because("the server answered a token");
            }
            return open;
        });
    }

    private CompletableFuture<Wire> secure(CompletableFuture<Wire> connecting) {
        return connecting.thenCompose(
                open -> adopt(open).secure(client.tls, HANDSHAKE_TIMEOUT).thenApply(tls -> open));
    }

    private synchronized Wire adopt(Wire open) {
        if (wire != null) {
            wire.close();
        }
        wire = open;
        checkNotOver();
        return open;
    }

    private CompletableFuture<Term> exchange(Wire open) {
        synchronized (this) {
            checkNotOver();
            sent = true;
        }
        return open.write(request, deadline.remaining()).thenCompose(done -> {
            if (cast) {
                result.complete(SENT);
                return open.linger(LINGER).thenApply(closed -> SENT);
            }
            return open.read(Request.MAX_FRAME, deadline.remaining()).thenApply(Attempt::valueOf);
        });
    }

    private synchronized void checkNotOver() {
        if (over) {
            throw Fault.CLOSED.because("the caller gave up");
        }
    }

    /** The Erlang implementation reports a function that throws, though its specification says not to. */
    static Term valueOf(Fields reply) {
        if (reply.is("error")) {
            throw Fault.USER_CODE_ERROR.because("the function failed");
        }
        if (reply.is("token_issue")) {
            throw Fault.TOKEN_INVALID.because("the token reached the server too late");
        }
        return reply.expect("result").get("value", Term.class);
    }

    private static Status statusOf(Fault fault) {
        return switch (fault) {
            case TIMEOUT, TLS_TIMEOUT -> Status.TIMEOUT;
            case TLS_VERIFY_FAILED -> Status.UNAUTHORIZED;
            case PROTOCOL_ERROR, PAYLOAD_TOO_LARGE -> Status.INVALID;
            case BUSY -> Status.BUSY;
            case USER_CODE_ERROR, INTERNAL_ERROR -> Status.FAILED;
            default -> Status.UNAVAILABLE;
        };
    }
}
