package io.tightbeam.system.party;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.function.Consumer;
import java.util.function.Function;

/** Short streams from the JDK alone, since Reactor is not on this package's class path. */
final class Flows {
    private Flows() {}

    static <T> Flow.Publisher<T> of(List<T> elements) {
        return subscriber -> {
            try (SubmissionPublisher<T> publisher = new SubmissionPublisher<>()) {
                publisher.subscribe(subscriber);
                elements.forEach(publisher::submit);
            }
        };
    }

    static <T, R> Flow.Publisher<R> map(Flow.Publisher<T> source, Function<T, R> mapping) {
        return subscriber -> {
            SubmissionPublisher<R> results = new SubmissionPublisher<>();
            results.subscribe(subscriber);
            drain(source, element -> results.submit(mapping.apply(element))).whenComplete((done, failure) -> {
                if (failure == null) {
                    results.close();
                } else {
                    results.closeExceptionally(failure);
                }
            });
        };
    }

    static <T> CompletableFuture<List<T>> toList(Flow.Publisher<T> source) {
        List<T> elements = new ArrayList<>();
        return drain(source, elements::add).thenApply(done -> elements);
    }

    static <T> CompletableFuture<Void> drain(Flow.Publisher<T> source, Consumer<T> action) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        source.subscribe(new Flow.Subscriber<>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
            }

            @Override
            public void onNext(T element) {
                action.accept(element);
            }

            @Override
            public void onError(Throwable failure) {
                done.completeExceptionally(failure);
            }

            @Override
            public void onComplete() {
                done.complete(null);
            }
        });
        return done;
    }
}
