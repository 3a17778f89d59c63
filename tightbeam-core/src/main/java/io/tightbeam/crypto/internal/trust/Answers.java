package io.tightbeam.crypto.internal.trust;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.TrustException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Supplier;

/** Recent answers from the network. Callers share one request, and a failure is not retried for a few seconds. */
final class Answers<K, V> {
    /** However long an answer says that it lasts, it is asked for again after this. */
    private static final Duration MAX_AGE = Duration.ofHours(1);

    private static final Duration RETRY_AFTER = Duration.ofSeconds(5);

    private final ConcurrentMap<K, Entry<V>> entries;

    record Answer<V>(V value, Instant until) {}

    private record Entry<V>(Instant askedAt, CompletableFuture<Answer<V>> answer) {
        boolean serves(Instant at) {
            if (!answer.isDone()) {
                return true;
            }
            return answer.isCompletedExceptionally()
                    ? Duration.between(askedAt, at).abs().compareTo(RETRY_AFTER) < 0
                    : !at.isAfter(answer.join().until());
        }
    }

    Answers(int capacity) {
        this.entries = Caffeine.newBuilder()
                .maximumSize(capacity)
                .expireAfterWrite(MAX_AGE)
                .executor(Runnable::run)
                .<K, Entry<V>>build()
                .asMap();
    }

    /** Returns an answer that is fresh {@code at}, or throws {@link TrustException}. */
    Answer<V> get(K key, Instant at, Fetcher fetcher, Supplier<Answer<V>> ask) {
        Entry<V> mine = new Entry<>(at, new CompletableFuture<>());
        Entry<V> entry = entries.get(key);
        if (entry == null || !entry.serves(at)) {
            entry = requireNonNull(entries.merge(key, mine, (old, fresh) -> old.serves(at) ? old : fresh));
        }
        if (entry.equals(mine)) {
            try {
                Answer<V> answer = ask.get();
                mine.answer()
                        .complete(new Answer<>(answer.value(), Validity.earlier(answer.until(), at.plus(MAX_AGE))));
            } catch (TrustException e) {
                mine.answer().completeExceptionally(e);
            } catch (RuntimeException e) {
                mine.answer().completeExceptionally(new TrustException("its answer is malformed"));
            } finally {
                // Has an effect only after an Error, which would otherwise leave the entry pending for good.
                mine.answer().completeExceptionally(new TrustException("its answer could not be read"));
            }
        }
        return fetcher.await(entry.answer());
    }
}
