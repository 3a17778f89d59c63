package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.Unfit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;

/** Moves files out of the inbox and counts them. Each reason has its own room, so junk displaces only junk. */
final class Aside {
    private static final ThrottledLog LOG = new ThrottledLog(SpeedNode.class);
    private static final int KEPT_FILES = 1000;
    private static final long KEPT_BYTES = 64L << 20;
    private static final int KEPT_NAME = 100;

    private final Disk disk;
    private final Home home;
    private final Tally tally;
    private final Map<SetAsideReason, Shelf> shelves = new EnumMap<>(SetAsideReason.class);
    private long stamp;

    Aside(Disk disk, Home home, Tally tally) {
        this.disk = disk;
        this.home = home;
        this.tally = tally;
    }

    /** Does nothing if the file has gone, and only logs a failure, since the inbox must go on. */
    synchronized void put(Path file, Unfit fault) {
        String name = file.getFileName().toString().replaceAll("[^\\w.-]", "_");
        name = name.substring(0, Math.min(name.length(), KEPT_NAME));
        try {
            if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                // Whoever has looked through it may have removed all of it.
                Path directory = disk.directory(
                        disk.directory(home.aside()).resolve(fault.reason().label()));
                Shelf shelf = shelf(fault.reason(), directory);
                stamp = Math.max(stamp + 1, 1000 * System.currentTimeMillis());
                Path kept = Files.move(file, directory.resolve(stamp + "-" + name), StandardCopyOption.ATOMIC_MOVE);
                tally.setAside.incrementAndGet(fault.reason().ordinal());
                LOG.warn()
                        .log(
                                "SPEED node '{}' set {} aside as {}: {}",
                                home.name(),
                                name,
                                fault.reason().label(),
                                fault.getMessage());
                shelf.add(kept);
                shelf.trim();
            }
        } catch (NoSuchFileException e) {
            LOG.debug().log("{} went while it was being set aside", name);
        } catch (IOException e) {
            LOG.warn()
                    .log(
                            "SPEED node '{}' had trouble setting {} aside: {}",
                            home.name(),
                            name,
                            PeerText.clean(e.toString()));
        }
    }

    private Shelf shelf(SetAsideReason reason, Path directory) throws IOException {
        Shelf shelf = shelves.get(reason);
        if (shelf == null) {
            shelf = new Shelf();
            for (Path earlier : Disk.list(directory)) {
                shelf.add(earlier);
            }
            shelves.put(reason, shelf);
        }
        return shelf;
    }

    private record Kept(Path file, long size) {}

    private static final class Shelf {
        private final Deque<Kept> files = new ArrayDeque<>();
        private long bytes;

        void add(Path file) throws IOException {
            long size = Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                    .size();
            files.add(new Kept(file, size));
            bytes += size;
        }

        void trim() throws IOException {
            while (files.size() > KEPT_FILES || (bytes > KEPT_BYTES && files.size() > 1)) {
                Kept oldest = files.remove();
                bytes -= oldest.size();
                Disk.remove(oldest.file());
            }
        }
    }
}
