package io.tightbeam.job;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.TraceCollector;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Part of a pipeline, with its types erased. It never throws: a failure is in the future. */
@FunctionalInterface
interface JobStep {
    /** One execution. Once {@code result} is done, by cancellation or timeout, no further work starts. */
    record Run(TraceCollector trace, Executor executor, CompletableFuture<?> result) {
        /** Starts {@code work} on the executor. */
        CompletableFuture<@Nullable Object> submit(Callable<? extends CompletionStage<?>> work) {
            CompletableFuture<@Nullable Object> done = new CompletableFuture<>();
            try {
                executor.execute(() -> {
                    if (result.isDone()) {
                        done.completeExceptionally(new CancellationException());
                    } else {
                        attempt(work).whenComplete((value, failure) -> settle(done, value, failure));
                    }
                });
            } catch (RuntimeException e) {
                done.completeExceptionally(e);
            }
            return done;
        }
    }

    /** Either kind of job. */
    @FunctionalInterface
    interface Start {
        CompletionStage<?> start(@Nullable Object input) throws Exception;
    }

    CompletableFuture<@Nullable Object> apply(@Nullable Object input, Run run);

    static JobStep job(String name, Start job) {
        String start = JobNames.label(name, "start");
        String success = JobNames.label(name, "success");
        String error = JobNames.label(name, "error");
        return (input, run) -> run.submit(() -> {
            TraceCollector trace = run.trace();
            trace.event(start);
            long began = trace.now();
            return attempt(() -> job.start(input))
                    .whenComplete((value, failure) -> trace.draft(EventKind.ASSERT_LABEL)
                            .label(failure == null ? success : error)
                            .since(began)
                            .emit());
        });
    }

    default JobStep then(JobStep next) {
        return (input, run) -> apply(input, run).thenCompose(value -> next.apply(value, run));
    }

    /** Hands an exception, but no error, to {@code handler} if it is of this type. */
    default JobStep catching(Class<? extends Exception> type, JobStep handler, boolean givenInput) {
        return (input, run) -> apply(input, run).exceptionallyCompose(thrown -> {
            Throwable failure = Futures.unwrap(thrown);
            if (!type.isInstance(failure) || !isRecoverable(failure)) {
                return CompletableFuture.failedFuture(failure);
            }
            return handler.apply(givenInput ? input : failure, run)
                    .whenComplete((value, again) -> keep(again, failure));
        });
    }

    /** Waits for both, so that neither is still at work when the pipeline has failed. */
    static JobStep join(JobStep left, JobStep right, BiFunction<@Nullable Object, @Nullable Object, ?> combine) {
        return (input, run) -> {
            CompletableFuture<@Nullable Object> first = left.apply(input, run);
            CompletableFuture<@Nullable Object> second = right.apply(input, run);
            return second.handle((value, failure) -> Optional.ofNullable(failure))
                    .thenCompose(other -> first.exceptionallyCompose(failure -> CompletableFuture.failedFuture(
                            other.map(also -> graver(failure, also)).orElse(failure))))
                    .thenCompose(one -> second.thenCompose(
                            two -> run.submit(() -> CompletableFuture.completedFuture(combine.apply(one, two)))));
        };
    }

    /** Returns one failure with the other attached: the left, unless a fallback could take that and so hide the right. */
    private static Throwable graver(Throwable left, Throwable right) {
        boolean swap = isRecoverable(Futures.unwrap(left)) && !isRecoverable(Futures.unwrap(right));
        keep(swap ? right : left, swap ? left : right);
        return swap ? right : left;
    }

    private static boolean isRecoverable(Throwable failure) {
        return failure instanceof Exception && !(failure instanceof InterruptedException);
    }

    /** Attaches {@code lost} to the failure that takes its place, unless that already tells of it. */
    private static void keep(@Nullable Throwable reported, Throwable lost) {
        Throwable kept = Futures.unwrap(lost);
        if (reported != null) {
            Throwable failure = Futures.unwrap(reported);
            if (failure != kept && failure.getCause() != kept && failure.getSuppressed().length < 8) {
                failure.addSuppressed(kept);
            }
        }
    }

    static <T extends @Nullable Object> void settle(CompletableFuture<T> target, T value, @Nullable Throwable failure) {
        if (failure == null) {
            target.complete(value);
        } else {
            target.completeExceptionally(Futures.unwrap(failure));
        }
    }

    private static CompletionStage<?> attempt(Callable<? extends CompletionStage<?>> work) {
        try {
            return requireNonNull(work.call(), "A job returned null instead of a stage");
        } catch (Throwable e) {
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            return CompletableFuture.failedFuture(e);
        }
    }
}
