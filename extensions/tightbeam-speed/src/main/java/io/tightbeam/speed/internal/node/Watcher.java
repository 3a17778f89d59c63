package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.Futures;
import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Waits for files to arrive in a directory. It is a hint only: where the system will not watch, it merely waits. */
final class Watcher {
    private final Path directory;
    private final @Nullable WatchService service;
    private final CompletableFuture<@Nullable Void> closed = new CompletableFuture<>();

    Watcher(Path directory, boolean watch) {
        this.directory = directory;
        this.service = watch ? open(directory) : null;
    }

    private static @Nullable WatchService open(Path directory) {
        try {
            WatchService service = directory.getFileSystem().newWatchService();
            try {
                directory.register(service, StandardWatchEventKinds.ENTRY_CREATE);
                return service;
            } catch (IOException e) {
                service.close();
                throw e;
            }
        } catch (IOException | UnsupportedOperationException e) {
            Trouble.LOG.warn().log("{} cannot be watched, so it is only polled: {}", directory, e.toString());
            return null;
        }
    }

    /** Reports each file that has arrived or does within {@code nanos}, or calls {@code overflow} if there were too many. */
    void await(long nanos, Consumer<Path> arrived, Runnable overflow) {
        if (service == null) {
            Futures.await(closed, Duration.ofNanos(nanos));
            return;
        }
        List<WatchEvent<?>> events;
        try {
            WatchKey key = service.poll(nanos, TimeUnit.NANOSECONDS);
            if (key == null) {
                return;
            }
            events = key.pollEvents();
            key.reset();
        } catch (InterruptedException | ClosedWatchServiceException e) {
            return;
        }
        for (WatchEvent<?> event : events) {
            if (event.context() instanceof Path name) {
                arrived.accept(directory.resolve(name));
            } else {
                overflow.run();
            }
        }
    }

    void close() throws IOException {
        closed.complete(null);
        if (service != null) {
            service.close();
        }
    }
}
