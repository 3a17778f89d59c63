package io.tightbeam.speed.internal.format;

import static java.util.Objects.requireNonNull;

import io.tightbeam.speed.SetAsideReason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Creates files for their owner, or group, alone, and reads files that may be anything.
 *
 * @param group whether the directory's Unix group may use what is created
 */
public record Disk(boolean group) {
    private static final Set<PosixFilePermission> OWNER_FILE = PosixFilePermissions.fromString("rw-------");
    private static final Set<PosixFilePermission> GROUP_FILE = PosixFilePermissions.fromString("rw-rw----");
    private static final Set<PosixFilePermission> OWNER_DIRECTORY = PosixFilePermissions.fromString("rwx------");
    private static final int GROUP_DIRECTORY_WITH_SETGID = 0b010_111_111_000;
    private static final Set<OpenOption> NEW = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);

    /** Work on files. */
    @FunctionalInterface
    public interface Step<T> {
        T run() throws IOException;
    }

    /** Runs {@code step} on an application's thread, where a pending interrupt would close any channel. */
    public static <T> T unchecked(Step<T> step) {
        boolean interrupted = Thread.interrupted();
        try {
            return step.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Makes a directory unless it is there, and refuses one that is a link or that anybody may write to. */
    public Path directory(Path directory) throws IOException {
        try {
            create(directory);
        } catch (FileAlreadyExistsException e) {
            checkDirectory(directory);
        }
        return directory;
    }

    void create(Path directory) throws IOException {
        Files.createDirectory(directory, attributes(directory, OWNER_DIRECTORY));
        if (group && isPosix(directory)) {
            Files.setAttribute(directory, "unix:mode", GROUP_DIRECTORY_WITH_SETGID);
        }
    }

    public static void checkDirectory(Path directory) throws IOException {
        if (!Files.readAttributes(directory, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                .isDirectory()) {
            throw new IOException(directory + " must be a directory, and not a link to one");
        }
        if (isPosix(directory) && Files.getPosixFilePermissions(directory).contains(PosixFilePermission.OTHERS_WRITE)) {
            throw new IOException(directory + " may be written by every user; remove it, or run chmod o-w on it");
        }
    }

    /** Writes a new file in place of whatever has that name. */
    public void write(Path file, byte[] content, boolean force) throws IOException {
        try (FileChannel channel = createAnew(file)) {
            for (ByteBuffer rest = ByteBuffer.wrap(content); rest.position() < content.length; ) {
                channel.write(slice(rest));
            }
            if (force) {
                channel.force(false);
            }
        }
    }

    /** Makes an empty file unless a regular one is there. */
    Path touch(Path file) throws IOException {
        try {
            createNew(file).close();
        } catch (FileAlreadyExistsException e) {
            if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                throw new IOException(file + " must be a regular file", e);
            }
        }
        return file;
    }

    private FileChannel createAnew(Path file) throws IOException {
        try {
            return createNew(file);
        } catch (FileAlreadyExistsException e) {
            Files.delete(file);
            return createNew(file);
        }
    }

    private FileChannel createNew(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file, NEW, attributes(file, OWNER_FILE));
        try {
            // Set afterwards, because the umask would take the group's right to write away.
            if (group && isPosix(file)) {
                Files.setPosixFilePermissions(file, GROUP_FILE);
            }
            return channel;
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    /** Returns a regular file's content, or null if nothing has that name. It never waits and follows no link. */
    public static byte @Nullable [] read(Path file, int limit) throws IOException, Unfit {
        try {
            if (!Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                    .isRegularFile()) {
                throw new Unfit(SetAsideReason.FOREIGN, "it is not a regular file");
            }
            try (FileChannel channel = openAtOnce(file)) {
                long size = channel.size();
                if (size > limit) {
                    throw new Unfit(SetAsideReason.OVERSIZED, "it has " + size + " bytes but the limit is " + limit);
                }
                ByteBuffer content = ByteBuffer.allocate((int) size);
                while (content.position() < size) {
                    if (channel.read(slice(content)) < 0) {
                        throw new Unfit(SetAsideReason.TRUNCATED, "it shrank while it was read");
                    }
                }
                return content.array();
            }
        } catch (NoSuchFileException e) {
            return null;
        } catch (AccessDeniedException e) {
            throw new Unfit(SetAsideReason.FOREIGN, "it may not be read");
        }
    }

    /** Should a FIFO have just taken the file's place, opening it for reading alone would wait for a writer. */
    private static FileChannel openAtOnce(Path file) throws IOException {
        try {
            return FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
        } catch (AccessDeniedException e) {
            return FileChannel.open(file, StandardOpenOption.READ, LinkOption.NOFOLLOW_LINKS);
        }
    }

    /** The JDK keeps, for each thread, a native buffer as large as its largest transfer. */
    private static ByteBuffer slice(ByteBuffer buffer) {
        return buffer.limit(Math.min(buffer.capacity(), buffer.position() + (1 << 18)));
    }

    /** Makes the names in a directory survive a loss of power. Windows has no way to. */
    public static void force(Path directory) throws IOException {
        if (isPosix(directory)) {
            try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
                channel.force(true);
            }
        }
    }

    /** Returns what a small directory holds, in the order of the names. */
    public static List<Path> list(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.sorted().toList();
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    /** Removes a file, or a directory with all in it, and follows no link. */
    public static void remove(Path top) throws IOException {
        try (Stream<Path> files = Files.walk(top)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(file);
            }
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    private static FileAttribute<?>[] attributes(Path path, Set<PosixFilePermission> permissions) {
        return isPosix(path)
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(permissions)}
                : new FileAttribute<?>[0];
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
