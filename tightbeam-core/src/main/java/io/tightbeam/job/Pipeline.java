package io.tightbeam.job;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.trace.TraceCollector;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Jobs in a row, each taking the result of the one before. The first failure skips the rest, up to a fallback.
 *
 * <p>Immutable: build it once and run it any number of times, from any thread.
 *
 * <pre>{@code
 * Pipeline<Order, Receipt> checkout = Pipeline.of(new ValidateOrder())
 *         .join(new PriceOrder(), new ReserveStock(), Quote::new)
 *         .thenAsync(AsyncJob.named("pay", payments::callAsync))
 *         .orElse(new QueueForLater());
 * }</pre>
 *
 * @param <I> the input
 * @param <O> the result
 */
@SuppressWarnings({"unchecked", "NullAway"}) // Steps are erased, and pass on whatever the jobs' own types allow.
public final class Pipeline<I extends @Nullable Object, O extends @Nullable Object> {
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(30);

    private final JobStep steps;
    private final TraceCollector trace;

    private Pipeline(JobStep steps, TraceCollector trace) {
        this.steps = steps;
        this.trace = trace;
    }

    /** Returns a pipeline that starts with {@code job}. */
    public static <I extends @Nullable Object, O extends @Nullable Object> Pipeline<I, O> of(Job<I, O> job) {
        return new Pipeline<>(
                JobStep.job(job.name(), input -> CompletableFuture.completedFuture(job.run((I) input))),
                TraceCollector.off());
    }

    /** Returns a pipeline that starts with a job that finishes later. */
    public static <I extends @Nullable Object, O extends @Nullable Object> Pipeline<I, O> ofAsync(AsyncJob<I, O> job) {
        return new Pipeline<>(JobStep.job(job.name(), input -> job.start((I) input)), TraceCollector.off());
    }

    /** Adds a job. */
    public <R extends @Nullable Object> Pipeline<I, R> then(Job<? super O, R> job) {
        return then(of(job));
    }

    /** Adds every step of another pipeline. Here and below, its events go to this pipeline's collector. */
    public <R extends @Nullable Object> Pipeline<I, R> then(Pipeline<? super O, R> rest) {
        return new Pipeline<>(steps.then(rest.steps), trace);
    }

    /** Adds a job that finishes later. */
    public <R extends @Nullable Object> Pipeline<I, R> thenAsync(AsyncJob<? super O, R> job) {
        return then(ofAsync(job));
    }

    /** Changes the result, and emits nothing. */
    public <R extends @Nullable Object> Pipeline<I, R> map(Function<? super O, R> change) {
        requireNonNull(change, "change");
        return new Pipeline<>(
                steps.then(
                        (input, run) -> run.submit(() -> CompletableFuture.completedFuture(change.apply((O) input)))),
                trace);
    }

    /** Gives the result to two jobs, and combines theirs. See {@link #join(Pipeline, Pipeline, BiFunction)}. */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object> Pipeline<I, R> join(
            Job<? super O, A> left, Job<? super O, B> right, BiFunction<? super A, ? super B, R> combine) {
        return join(of(left), of(right), combine);
    }

    /**
     * Gives the result to two pipelines, and combines theirs. They run side by side as far as the threads allow. Both
     * always finish; if both fail, the failure is the left one's, with the other suppressed, except that an error or
     * an interruption outranks an exception.
     */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object> Pipeline<I, R> join(
            Pipeline<? super O, A> left, Pipeline<? super O, B> right, BiFunction<? super A, ? super B, R> combine) {
        requireNonNull(combine, "combine");
        return new Pipeline<>(
                steps.then(JobStep.join(left.steps, right.steps, (a, b) -> combine.apply((A) a, (B) b))), trace);
    }

    /** If any step so far throws an exception, gives the pipeline's own input to {@code fallback} instead. */
    public Pipeline<I, O> orElse(Job<? super I, ? extends O> fallback) {
        return orElse(of(fallback));
    }

    /** If any step so far throws an exception, gives the pipeline's own input to {@code fallback} instead. */
    public Pipeline<I, O> orElse(Pipeline<? super I, ? extends O> fallback) {
        return new Pipeline<>(steps.catching(Exception.class, fallback.steps, true), trace);
    }

    /** Gives an exception of this type from any step so far to {@code handler}, which returns a result or throws. */
    public <E extends Exception> Pipeline<I, O> recover(Class<E> type, Job<? super E, ? extends O> handler) {
        return new Pipeline<>(steps.catching(requireNonNull(type, "type"), of(handler).steps, false), trace);
    }

    /** Returns this pipeline with all its jobs, earlier and later, emitting to {@code collector}. */
    public Pipeline<I, O> traced(TraceCollector collector) {
        return new Pipeline<>(steps, requireNonNull(collector, "collector"));
    }

    /** Like {@link #run(Object, Duration)}, with 30 seconds. */
    public O run(I input) {
        return run(input, USUAL_TIMEOUT);
    }

    /**
     * Runs every job on this thread, so that transactions and logging contexts hold, and returns the result.
     *
     * @param timeout after it no job starts and none is waited for; one that is running here is not interrupted
     * @throws CompletionException around a job's checked exception, a {@link TimeoutException} or an {@link
     *     InterruptedException}; unchecked ones are thrown as they are
     */
    public O run(I input, Duration timeout) {
        Futures.checkMayBlock("runAsync");
        long endsAt = System.nanoTime() + Checks.positive("timeout", timeout).toNanos();
        // It holds one task at most for each branch of the pipeline.
        BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
        CompletableFuture<O> result = runAsync(input, tasks::add);
        result.whenComplete((value, failure) -> tasks.add(() -> {}));
        try {
            while (!result.isDone()) {
                long left = endsAt - System.nanoTime();
                Runnable task = left <= 0 ? null : tasks.poll(left, TimeUnit.NANOSECONDS);
                if (task == null) {
                    result.completeExceptionally(new TimeoutException("The pipeline took longer than " + timeout));
                } else {
                    task.run();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            result.completeExceptionally(e);
        }
        try {
            return result.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException unchecked ? unchecked : e;
        }
    }

    /** Runs every job on {@code executor}, and returns at once. Once the future is cancelled, no further job starts. */
    public CompletableFuture<O> runAsync(I input, Executor executor) {
        CompletableFuture<O> result = new CompletableFuture<>();
        steps.apply(input, new JobStep.Run(trace, requireNonNull(executor, "executor"), result))
                .whenComplete((value, failure) -> JobStep.settle(result, (O) value, failure));
        return result;
    }
}
