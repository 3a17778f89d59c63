package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.TrustException;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** HTTP for one validation: every request shares its deadline, follows no redirect and has a size limit. */
public final class Fetcher {
    private static final int MAX_CAUSES = 8;
    private static final int OK = 200;

    private final Duration timeout;
    private final long deadline;

    /** A client has a thread of its own, which a process that checks no revocation should not pay for. */
    private static final class Lazy {
        static final HttpClient CLIENT =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    }

    public Fetcher(Duration timeout) {
        this.timeout = timeout;
        this.deadline = System.nanoTime() + timeout.toNanos();
    }

    public static boolean isHttp(URI uri) {
        return uri.getHost() != null
                && ("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()));
    }

    byte[] fetch(HttpRequest.Builder request, int maxBytes) {
        Duration left = Duration.ofNanos(deadline - System.nanoTime());
        if (left.toMillis() < 1) {
            throw late();
        }
        Future<HttpResponse<byte[]>> exchange =
                Lazy.CLIENT.sendAsync(request.timeout(left).build(), info -> new LimitedBody(maxBytes));
        try {
            HttpResponse<byte[]> response = await(exchange);
            if (response.statusCode() != OK) {
                throw new TrustException("it answered with HTTP status " + response.statusCode());
            }
            return response.body();
        } finally {
            exchange.cancel(true);
        }
    }

    <T> T await(Future<T> future) {
        try {
            return future.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            throw late();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new TrustException("the wait for it was interrupted");
        } catch (ExecutionException e) {
            if (e.getCause() instanceof HttpTimeoutException) {
                throw late();
            }
            if (isUnresolved(e)) {
                throw new TrustException("its host name does not resolve");
            }
            throw new TrustException(
                    e.getCause() instanceof TrustException known
                            ? String.valueOf(known.getMessage())
                            : "the request failed with " + e.getCause());
        }
    }

    /** The client reports a failed lookup as a ConnectException with no message, and a cause that tells. */
    private static boolean isUnresolved(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .anyMatch(UnresolvedAddressException.class::isInstance);
    }

    private TrustException late() {
        return new TrustException("it did not answer within " + timeout.toMillis() + " ms");
    }

    private static final class LimitedBody implements HttpResponse.BodySubscriber<byte[]> {
        private final CompletableFuture<byte[]> body = new CompletableFuture<>();
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        private final int maxBytes;
        private Runnable hangUp = () -> {};

        LimitedBody(int maxBytes) {
            this.maxBytes = maxBytes;
        }

        @Override
        public CompletionStage<byte[]> getBody() {
            return body;
        }

        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            hangUp = subscription::cancel;
            subscription.request(Long.MAX_VALUE);
        }

        @Override
        public void onNext(List<ByteBuffer> buffers) {
            for (ByteBuffer buffer : buffers) {
                if (buffer.remaining() > maxBytes - bytes.size()) {
                    body.completeExceptionally(new TrustException("its answer exceeds " + maxBytes + " bytes"));
                    hangUp.run();
                    return;
                }
                byte[] chunk = new byte[buffer.remaining()];
                buffer.get(chunk);
                bytes.writeBytes(chunk);
            }
        }

        @Override
        public void onError(Throwable failure) {
            body.completeExceptionally(failure);
        }

        @Override
        public void onComplete() {
            body.complete(bytes.toByteArray());
        }
    }
}
