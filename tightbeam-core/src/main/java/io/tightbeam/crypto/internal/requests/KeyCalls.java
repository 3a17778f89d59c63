package io.tightbeam.crypto.internal.requests;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Futures;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Calls an application's asynchronous key, and bounds the wait for its answer. */
public final class KeyCalls {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private KeyCalls() {}

    /** Returns the key's answer. A throw, a null and a timeout all come as a failed future. */
    static CompletableFuture<byte[]> start(Supplier<CompletionStage<byte[]>> key) {
        // A future of our own, since the timeout must not complete one that the application may share.
        CompletableFuture<byte[]> answer = new CompletableFuture<>();
        try {
            key.get()
                    .thenAccept(value -> answer.complete(requireNonNull(value, "The key answered with null")))
                    .exceptionally(failure -> {
                        answer.completeExceptionally(Futures.unwrap(failure));
                        return null;
                    });
        } catch (RuntimeException e) {
            answer.completeExceptionally(e);
        }
        return answer.orTimeout(TIMEOUT.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Calls the key and waits for its answer. */
    public static byte[] await(Supplier<CompletionStage<byte[]>> key) throws GeneralSecurityException {
        Futures.checkMayBlock("an asynchronous method with this key");
        try {
            return start(key).get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new GeneralSecurityException("The wait for the key was interrupted", e);
        } catch (ExecutionException | CancellationException e) {
            throw new GeneralSecurityException("The key failed or did not answer", Futures.unwrap(e));
        }
    }
}
