package io.tightbeam.benchmarks.directory;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.concurrent.TimeUnit;

/** Numbered files, written and renamed by one process, and watched for, read and removed by the other. */
final class BareEnds implements Ends {
    private static final long QUESTION = -1;

    private final Path draft;
    private final Path out;
    private final Path in;
    private final WatchService watcher;
    private long written;
    private long taken;

    BareEnds(Path directory, String own, String other) throws IOException {
        draft = directory.resolve(own + ".draft");
        out = Files.createDirectories(directory.resolve(other));
        in = Files.createDirectories(directory.resolve(own));
        watcher = in.getFileSystem().newWatchService();
        in.register(watcher, StandardWatchEventKinds.ENTRY_CREATE);
    }

    static void serve(Path directory) throws IOException {
        BareEnds far = new BareEnds(directory, "far", "near");
        new Thread(() -> {
                    try {
                        for (long count = 0; ; ) {
                            if (far.take() == QUESTION) {
                                far.put(count);
                            } else {
                                count++;
                            }
                        }
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .start();
    }

    private void put(long value) throws IOException {
        Files.write(draft, ByteBuffer.allocate(SIZE).putLong(value).array());
        Files.move(draft, out.resolve(Long.toString(++written)), StandardCopyOption.ATOMIC_MOVE);
    }

    private long take() throws IOException {
        Path next = in.resolve(Long.toString(++taken));
        try {
            while (!next.toFile().exists()) {
                WatchKey key = requireNonNull(watcher.poll(5, TimeUnit.MINUTES), "Nothing arrived");
                key.pollEvents();
                key.reset();
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
        long value = ByteBuffer.wrap(Files.readAllBytes(next)).getLong();
        Files.delete(next);
        return value;
    }

    @Override
    public void send() throws IOException {
        put(0);
    }

    @Override
    public long ask() throws IOException {
        put(QUESTION);
        return take();
    }

    @Override
    public void close() throws IOException {
        watcher.close();
    }
}
