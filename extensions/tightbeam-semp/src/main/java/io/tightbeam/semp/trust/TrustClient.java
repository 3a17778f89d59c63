package io.tightbeam.semp.trust;

import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.net.Sockets;
import io.tightbeam.semp.internal.net.Tls;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Calls the functions of one TRUST server, on a new connection each time. Thread-safe. Keep one for each server and
 * certificate: the server remembers only the last token that it issued to a certificate.
 *
 * <pre>{@code
 * long sum = client.call("math", "add", 1, 2).as(long.class);
 * }</pre>
 *
 * <p>Arguments are written as {@link Term#of} writes them. A forbidden function, or arguments that have no term or take
 * more than 4 MiB, throw {@link IllegalArgumentException} before anything is sent. A server never says why it refuses, so
 * a denial and a function that throws both end as {@code unavailable}.
 */
public final class TrustClient implements AutoCloseable {
    private static final int MAX_CALLS = 256;

    /** What applications attach to a future may block, so it must not run where handshakes do. */
    private static final PriorityExecutor CALLBACKS =
            new PriorityExecutor(Threads.daemons("tightbeam-trust-callback"), MAX_CALLS, 0);

    final Address address;
    final Sockets sockets;
    final TokenCache tokens;
    final Supplier<Tls> tls;
    final UnaryOperator<Duration> refusalWait;

    private final Duration deadline;
    private final Semaphore calls = new Semaphore(MAX_CALLS);
    private volatile boolean closed;

    TrustClient(TrustClientBuilder builder) {
        TrustTls keys = new TrustTls(builder.security, builder.clock);
        String serverName = builder.serverName;
        address = builder.address;
        deadline = builder.deadline;
        tls = () -> keys.client(serverName);
        tokens = new TokenCache(builder.tokenLifetime, builder.clock);
        refusalWait = builder.refusalWait;
        sockets = new Sockets(TrustServerBuilder.defaultMemory(), builder.resolver, builder.connectTimeout);
    }

    /**
     * Returns a builder for a client of {@code host:port}.
     *
     * @param security this node's certificate, and a trust store for the server's
     */
    public static TrustClientBuilder builder(String address, Security security) {
        return new TrustClientBuilder(address, security);
    }

    /**
     * Calls a function and waits for its result.
     *
     * @throws CallException if there is none; an interrupt gives the call up
     */
    public Term call(String module, String function, @Nullable Object... arguments) {
        Futures.checkMayBlock("callAsync");
        CompletableFuture<Term> result = callAsync(module, function, arguments);
        try {
            return result.get();
        } catch (InterruptedException e) {
            result.cancel(false);
            Thread.currentThread().interrupt();
            throw Outcome.cancelled(false).toException();
        } catch (ExecutionException e) {
            CallException failure = (CallException) Futures.unwrap(e);
            throw new CallException(failure.status(), failure.reason(), failure.isUnprocessed(), failure.getCause());
        }
    }

    /** Calls a function without waiting. The future fails with {@link CallException}. */
    public CompletableFuture<Term> callAsync(String module, String function, @Nullable Object... arguments) {
        return send(false, module, function, arguments);
    }

    /** Asks for a function to be run, and completes once that is sent. Nothing tells whether it did run. */
    public CompletableFuture<@Nullable Void> cast(String module, String function, @Nullable Object... arguments) {
        CompletableFuture<Term> sending = send(true, module, function, arguments);
        CompletableFuture<@Nullable Void> sent = sending.thenAccept(done -> {});
        sent.whenComplete((done, failure) -> sending.cancel(false));
        return sent;
    }

    private CompletableFuture<Term> send(boolean cast, String module, String function, @Nullable Object[] values) {
        List<Term> arguments = Arrays.stream(values).map(Term::of).toList();
        Mfa mfa = Forbidden.refuse(new Mfa(module, function, arguments.size()));
        Checks.range("The size of the arguments", Request.sizeOf(arguments), 0, Request.MAX_ARGUMENTS);
        byte[] request = new Request(cast, mfa, arguments, Optional.of(deadline)).encode();
        if (closed || !calls.tryAcquire()) {
            return CompletableFuture.failedFuture((closed
                            ? Outcome.refused(Status.UNAVAILABLE, "The client is closed")
                            : Outcome.refused(Status.BUSY, MAX_CALLS + " calls are already under way"))
                    .toException());
        }
        Attempt attempt = new Attempt(this, request, cast, Deadline.after(deadline));
        sockets.track(attempt.start().whenComplete((done, failure) -> calls.release()));
        CompletableFuture<Term> result = new CompletableFuture<>();
        result.whenComplete((value, failure) -> attempt.giveUp());
        attempt.outcome()
                .whenCompleteAsync(
                        (value, failure) -> {
                            if (failure == null) {
                                result.complete(value);
                            } else {
                                result.completeExceptionally(Futures.unwrap(failure));
                            }
                        },
                        task -> CALLBACKS.offerAdmitted(Priority.NORMAL, task));
        return result;
    }

    /** Refuses new calls, and waits for those under way for as long as the deadline. */
    @Override
    public void close() {
        closed = true;
        sockets.close(deadline);
    }

    @Override
    public String toString() {
        return "TrustClient[" + address + "]";
    }
}
