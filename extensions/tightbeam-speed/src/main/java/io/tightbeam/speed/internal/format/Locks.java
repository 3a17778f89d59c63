package io.tightbeam.speed.internal.format;

import io.tightbeam.transport.Deadline;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Brief exclusive locks on files, which the operating system frees when their holder dies. */
public final class Locks {
    public static final Duration PATIENCE = Duration.ofSeconds(10);

    private Locks() {}

    /** What is done under a lock, with the locked file, which must not be opened a second time. */
    @FunctionalInterface
    public interface Section<T> {
        T run(RandomAccessFile locked) throws IOException;
    }

    public static <T> T holding(Disk disk, Path file, Duration patience, Section<T> section) throws IOException {
        // POSIX locks belong to the process, and closing any handle frees them. An interned string is one monitor for
        // all its threads, whichever class loader they came by.
        synchronized (("speed lock " + file).intern()) {
            try (RandomAccessFile locked = new RandomAccessFile(disk.touch(file).toFile(), "rw")) {
                Deadline deadline = Deadline.after(patience);
                while (locked.getChannel().tryLock() == null) {
                    if (deadline.isExpired()) {
                        throw new IOException(file + " stays locked by another process, which may be suspended");
                    }
                    LockSupport.parkNanos(1_000_000);
                }
                return section.run(locked);
            }
        }
    }
}
