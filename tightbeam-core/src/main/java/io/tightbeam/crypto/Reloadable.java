package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.time.Duration;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keys or trust that can be replaced while in use. A replacement that fails to load changes nothing but {@link
 * #failure()}. Thread-safe.
 */
public final class Reloadable<T> implements Supplier<T>, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reloadable.class);
    private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(2);
    private static final int MAX_PREVIOUS = 8;
    private static final ScheduledThreadPoolExecutor POLLER = poller();

    private final String name;
    private final List<KeySource> files;
    private final @Nullable Supplier<T> loader;
    private final Object lock = new Object();
    private volatile Values<T> values;
    private volatile @Nullable RuntimeException failure;
    private volatile @Nullable Future<?> polling;

    // Digests of the files, guarded by the lock.
    private String inUse;
    private String lastPolled;
    private @Nullable String lastLogged;

    private record Values<T>(T current, List<T> previous) {}

    private Reloadable(String name, List<KeySource> files, Supplier<T> first, @Nullable Supplier<T> loader) {
        this.name = name;
        this.files = files;
        this.loader = loader;
        this.inUse = digest(files);
        this.lastPolled = inUse;
        this.values = new Values<>(requireNonNull(first.get(), "value"), List.of());
    }

    /** Returns a value that never changes. */
    public static <T> Reloadable<T> of(T fixed) {
        return new Reloadable<>("a fixed value", List.of(), () -> fixed, null);
    }

    /** Calls {@code loader} now and on every {@link #reload()}, for what announces its own changes. */
    public static <T> Reloadable<T> onDemand(String name, Supplier<T> loader) {
        return new Reloadable<>(name, List.of(), loader, loader);
    }

    /** Watches as {@link #watch(Collection, Duration, Supplier)} does, every two seconds. */
    public static <T> Reloadable<T> watch(Collection<KeySource> sources, Supplier<T> loader) {
        return watch(sources, DEFAULT_INTERVAL, loader);
    }

    /**
     * Calls {@code loader} now, letting its failure through, and again once the files among {@code sources} have changed
     * and then stayed the same for one {@code interval}. Later calls run on a daemon thread that all instances share.
     */
    public static <T> Reloadable<T> watch(Collection<KeySource> sources, Duration interval, Supplier<T> loader) {
        if (interval.toMillis() < 1) {
            throw new IllegalArgumentException("interval is " + interval + " but must be at least 1 ms");
        }
        // A pipe can be read only once, and would block the shared thread.
        List<KeySource> files = sources.stream()
                .filter(source -> source.path()
                        .filter(path -> Files.isRegularFile(path) || !Files.exists(path))
                        .isPresent())
                .toList();
        if (files.isEmpty()) {
            return of(loader.get());
        }
        Reloadable<T> watched = new Reloadable<>(files.toString(), files, loader, loader);
        watched.polling = POLLER.scheduleWithFixedDelay(
                watched::poll, interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
        return watched;
    }

    /** Returns the value in use. Never blocks. */
    @Override
    public T get() {
        return values.current();
    }

    /** Returns up to eight earlier values, newest first, so that what was encrypted to an old key can be opened. */
    public List<T> previous() {
        return values.previous();
    }

    /** Returns why the latest replacement was refused, until one succeeds or the files are put back. */
    public Optional<RuntimeException> failure() {
        return Optional.ofNullable(failure);
    }

    /** Looks for a replacement now, on this thread, and returns whether one was taken into use. */
    public boolean reload() {
        synchronized (lock) {
            return load(digest(files));
        }
    }

    private void poll() {
        synchronized (lock) {
            String before = lastPolled;
            lastPolled = digest(files);
            if (lastPolled.equals(before)) {
                load(before);
            }
        }
    }

    private boolean load(String content) {
        if (loader == null || (!files.isEmpty() && content.equals(inUse))) {
            recovered();
            return false;
        }
        T next;
        try {
            next = requireNonNull(loader.get(), "value");
        } catch (RuntimeException e) {
            // Refused files are tried again on every poll, since a certificate that is not yet valid will become so.
            refused(content, e);
            return false;
        }
        if (!content.equals(digest(files))) {
            return false;
        }
        Values<T> old = values;
        values = new Values<>(
                next,
                Stream.concat(Stream.of(old.current()), old.previous().stream())
                        .limit(MAX_PREVIOUS)
                        .toList());
        inUse = content;
        recovered();
        LOG.info("Reloaded {}", name);
        return true;
    }

    private void refused(String content, RuntimeException reason) {
        failure = reason;
        if (!content.equals(lastLogged)) {
            lastLogged = content;
            // Only our own messages are known to hold no key.
            LOG.warn(
                    "Could not reload {}, so what was loaded before stays in use: {}",
                    name,
                    reason instanceof CredentialException
                            ? reason.getMessage()
                            : reason.getClass().getName());
        }
    }

    private void recovered() {
        failure = null;
        lastLogged = null;
    }

    /** Content is compared because a swapped link or a quick rewrite can leave size and time as they were. */
    private static String digest(List<KeySource> files) {
        StringJoiner all = new StringJoiner(" ");
        for (KeySource file : files) {
            try {
                all.add(HexFormat.of().formatHex(DigestAlgorithm.SHA_256.digest(file.read())));
            } catch (CredentialException e) {
                all.add(e.problem());
            }
        }
        return all.toString();
    }

    /** Stops watching. The value in use stays available. */
    @Override
    public void close() {
        Future<?> task = polling;
        if (task != null) {
            task.cancel(false);
        }
    }

    @Override
    public String toString() {
        return "Reloadable[" + name + "]";
    }

    private static ScheduledThreadPoolExecutor poller() {
        ScheduledThreadPoolExecutor poller = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(task, "tightbeam-reload");
            thread.setDaemon(true);
            return thread;
        });
        poller.setRemoveOnCancelPolicy(true);
        poller.setKeepAliveTime(10, TimeUnit.SECONDS);
        poller.allowCoreThreadTimeOut(true);
        return poller;
    }
}
