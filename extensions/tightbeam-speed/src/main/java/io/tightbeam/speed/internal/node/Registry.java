package io.tightbeam.speed.internal.node;

import io.tightbeam.frame.Priority;
import io.tightbeam.speed.SpeedPeerListener;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.Locks;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the other nodes' entries, removes those that are stale, and reports who comes and goes. */
final class Registry {
    private static final int MAX_EVENTS = 65_536;

    private final Node node;
    private final NodeSettings settings;
    private final SpeedDirectory directory;
    private final Map<String, Seen> seen = new ConcurrentHashMap<>();
    private final PriorityExecutor events;

    /** The registry thread's alone. */
    private Map<String, Entry> reported = Map.of();

    /** An entry, and what its file looked like just before it was read. */
    private record Seen(Path file, @Nullable Object key, FileTime modified, long size, Entry entry) {
        boolean isStill(BasicFileAttributes now) {
            return Objects.equals(key, now.fileKey()) && modified.equals(now.lastModifiedTime()) && size == now.size();
        }
    }

    Registry(Node node, SpeedDirectory directory) {
        this.node = node;
        this.settings = node.settings();
        this.directory = directory;
        this.events = new PriorityExecutor(settings.workers("peers"), 1, MAX_EVENTS);
    }

    static boolean isStale(Entry entry, Clock clock) {
        return entry.isExpired(clock.millis()) || Pids.isDead(entry);
    }

    /** Returns the entry of a node that holds its lease, at the cost of one stat if the file looks unchanged. */
    @Nullable
    Entry find(String name) throws IOException {
        return current(look(name, seen.get(name)));
    }

    /** Returns the same from the file itself, since one that was replaced twice in a moment can look unchanged. */
    @Nullable
    Entry reread(String name) throws IOException {
        return current(look(name, null));
    }

    private @Nullable Entry current(@Nullable Entry entry) {
        return entry == null || entry.isExpired(settings.clock().millis()) ? null : entry;
    }

    private @Nullable Entry look(String name, @Nullable Seen known) throws IOException {
        Path file = known == null ? directory.entry(name) : known.file();
        BasicFileAttributes now;
        try {
            now = Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        } catch (NoSuchFileException e) {
            return null;
        }
        if (known != null && known.isStill(now)) {
            return known.entry();
        }
        Entry entry = Entry.read(file);
        if (entry == null || !entry.name().equals(name)) {
            return null;
        }
        seen.put(name, new Seen(file, now.fileKey(), now.lastModifiedTime(), now.size(), entry));
        return entry;
    }

    boolean hasSeen(String name) {
        return seen.containsKey(name);
    }

    /** Returns the other nodes that are online. */
    List<Entry> others() {
        return Disk.unchecked(() -> live(false));
    }

    private List<Entry> live(boolean tidy) throws IOException {
        // A listing can miss a name at the moment that its file is replaced.
        Set<String> names = new TreeSet<>(directory.registered());
        names.addAll(seen.keySet());
        names.remove(settings.name());
        List<Entry> live = new ArrayList<>();
        for (String name : names) {
            Entry entry = look(name, null);
            if (entry == null) {
                seen.remove(name);
            } else if (!isStale(entry, settings.clock())) {
                live.add(entry);
            } else if (tidy) {
                removeIfStale(name);
            }
        }
        live.removeIf(entry -> !entry.online());
        return live;
    }

    private void removeIfStale(String name) {
        try {
            Home home = directory.home(name);
            Disk.checkDirectory(home.path());
            Locks.holding(directory.disk(), home.owner(), Duration.ZERO, owner -> {
                Entry entry = Entry.read(directory.entry(name));
                return entry != null && isStale(entry, settings.clock()) && Files.deleteIfExists(directory.entry(name));
            });
        } catch (IOException e) {
            Trouble.LOG.debug().log("The stale entry of '{}' stays for now: {}", name, e.toString());
        }
    }

    void scan() {
        Map<String, Entry> before = reported;
        Map<String, Entry> now = new LinkedHashMap<>();
        Disk.unchecked(() -> live(true)).forEach(entry -> now.put(entry.name(), entry));
        reported = now;
        missingFrom(now, before).forEach(entry -> report(listener -> listener.onLeave(entry)));
        missingFrom(before, now).forEach(entry -> report(listener -> listener.onJoin(entry)));
    }

    private static Stream<Entry> missingFrom(Map<String, Entry> these, Map<String, Entry> all) {
        return all.values().stream().filter(entry -> {
            Entry other = these.get(entry.name());
            return other == null || !other.instance().equals(entry.instance());
        });
    }

    private void report(Consumer<SpeedPeerListener> event) {
        for (SpeedPeerListener listener : node.peerListeners()) {
            if (!events.offer(Priority.NORMAL, () -> event.accept(listener)) && !events.isClosed()) {
                Trouble.LOG
                        .warn()
                        .log("SPEED node '{}' drops a join or leave: its listener is too slow", settings.name());
            }
        }
    }

    void close() {
        events.close();
    }
}
