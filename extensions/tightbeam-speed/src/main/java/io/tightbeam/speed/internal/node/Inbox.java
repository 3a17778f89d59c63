package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.Lane;
import io.tightbeam.speed.internal.format.Track;
import io.tightbeam.speed.internal.format.TrackFiles;
import io.tightbeam.speed.internal.format.Unfit;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The protocol thread: it notices files, reads the calls lanes itself, and wakes the deliveries of messages. */
final class Inbox {
    private static final int MAX_TRACKS = 2 * Entry.MAX_NAMES;
    private static final int TURN = 64;
    private static final int LISTED_PER_TRACK = 4096;
    /** Listing gets a fixed share of the time however long the backlog is, which keeps draining it linear. */
    private static final int REST_PER_LISTING = 20;

    private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(30);
    private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final Duration ABANDONED_DRAFT = Duration.ofHours(1);

    private final Reception reception;
    private final NodeSettings settings;
    private final Home home;
    private final Protocol protocol;
    private final Calls calls;
    private final Watcher watcher;
    private final PriorityExecutor deliveries;
    private final Map<Track, Open> tracks = new ConcurrentHashMap<>();
    private final Set<Reader> unread = new LinkedHashSet<>();
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private volatile boolean closed;
    private long pollAt = System.nanoTime();
    private long listAt = pollAt;
    private long tidyAt = pollAt;

    /** A track in use; one of messages has a delivery. */
    private static final class Open {
        final Reader reader;
        final @Nullable Delivery delivery;
        boolean used;

        Open(Reader reader, @Nullable Delivery delivery) {
            this.reader = reader;
            this.delivery = delivery;
        }
    }

    Inbox(Reception reception, Protocol protocol, Calls calls) {
        this.reception = reception;
        this.settings = reception.settings();
        this.home = reception.home();
        this.protocol = protocol;
        this.calls = calls;
        this.watcher = new Watcher(home.inbox(), settings.watch());
        this.deliveries = new PriorityExecutor(settings.workers("messages"), settings.maxThreads(), 0);
    }

    void start() {
        settings.loops("protocol").newThread(this::run).start();
    }

    private void run() {
        try {
            while (!closed) {
                Thread.interrupted();
                Trouble.survive(settings, "read its inbox", this::turn);
            }
        } finally {
            ended.complete(null);
        }
    }

    private void turn() throws IOException {
        if (System.nanoTime() - pollAt >= 0) {
            pollAt = System.nanoTime() + settings.pollInterval().toNanos();
            poll();
        }
        long wait = unread.isEmpty() ? Math.max(0, pollAt - System.nanoTime()) : 0;
        watcher.await(wait, this::arrived, () -> tracks.values().forEach(this::wake));
        List<Reader> readers = List.copyOf(unread);
        unread.clear();
        for (Reader reader : readers) {
            Trouble.survive(settings, "read a call", () -> {
                if (protocol.read(reader, TURN)) {
                    unread.add(reader);
                }
            });
        }
    }

    private void poll() throws IOException {
        Trouble.survive(settings, "look for lost calls", () -> calls.failLost(this::readLastAnswers));
        if (!reception.lease().isHeld()) {
            return;
        }
        tracks.values().stream().filter(open -> open.delivery == null).forEach(this::wake);
        long start = System.nanoTime();
        if (start - listAt >= 0) {
            list();
            listAt = start + Math.min(LONGEST_REST_NANOS, REST_PER_LISTING * (System.nanoTime() - start));
        }
        if (start - tidyAt >= 0) {
            tidyAt = start + IDLE_NANOS;
            tidy();
        }
    }

    private void readLastAnswers(String peer) {
        Trouble.survive(settings, "read a call", () -> {
            Track track = new Track(peer, Lane.CALLS);
            Open open = tracks.get(track);
            protocol.read(
                    (open != null ? open : open(track)).reader, settings.terms().files());
        });
    }

    private void arrived(Path file) {
        if (reception.lease().isHeld()) {
            Track.Place place = Track.placeOf(file.getFileName().toString());
            Open open = trackOf(file, place);
            if (open != null) {
                wake(open);
            }
        }
    }

    private void wake(Open open) {
        if (open.delivery == null) {
            unread.add(open.reader);
        } else {
            open.delivery.wake();
        }
    }

    private void list() throws IOException {
        Map<Open, NavigableSet<Long>> found = new HashMap<>();
        long count = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(home.inbox())) {
            for (Path file : files) {
                Track.Place place = Track.placeOf(file.getFileName().toString());
                Open open = trackOf(file, place);
                if (open == null || place == null) {
                    continue;
                }
                if (place.sequence() <= open.reader.finished()) {
                    reception.aside().put(file, new Unfit(SetAsideReason.REPLAYED, "its number has been passed"));
                    continue;
                }
                count++;
                NavigableSet<Long> lowest = found.computeIfAbsent(open, any -> new TreeSet<>());
                lowest.add(place.sequence());
                if (lowest.size() > LISTED_PER_TRACK) {
                    lowest.pollLast();
                }
            }
        }
        reception.node().tally().backlog = count;
        tracks.values().forEach(open -> open.reader.listed(found.getOrDefault(open, Collections.emptyNavigableSet())));
        found.keySet().forEach(this::wake);
    }

    /** Only an authentic envelope opens a track, so that junk leaves no cursor behind. Other files are set aside. */
    private @Nullable Open trackOf(Path file, Track.@Nullable Place place) {
        if (place == null) {
            reception.aside().put(file, new Unfit(SetAsideReason.FOREIGN, "no envelope has such a name"));
            return null;
        }
        Track track = place.track();
        if (!tracks.containsKey(track) && tracks.size() < MAX_TRACKS) {
            Trouble.survive(settings, "read from '" + track.sender() + "'", () -> {
                try {
                    if (filesOf(track).read(place.sequence(), settings.terms().maxPayload()) != null) {
                        open(track);
                    }
                } catch (Unfit e) {
                    reception.aside().put(file, e);
                }
            });
        }
        Open open = tracks.get(track);
        if (open != null) {
            open.used = true;
        }
        return open;
    }

    private TrackFiles filesOf(Track track) {
        return new TrackFiles(home, track, settings.sealer());
    }

    private Open open(Track track) throws IOException {
        Reader reader = new Reader(reception, track, filesOf(track));
        Open open =
                new Open(reader, track.lane() == Lane.MESSAGES ? new Delivery(reception, reader, deliveries) : null);
        tracks.put(track, open);
        return open;
    }

    /** Closes the tracks that had no file since last time, and removes the drafts of senders that died writing. */
    private void tidy() throws IOException {
        for (Open open : List.copyOf(tracks.values())) {
            if (!open.used && (open.delivery == null || open.delivery.isIdle())) {
                tracks.remove(open.reader.track);
                unread.remove(open.reader);
                open.reader.close();
            }
            open.used = false;
        }
        long abandoned = System.currentTimeMillis() - ABANDONED_DRAFT.toMillis();
        for (Path draft : Disk.list(home.drafts())) {
            long written = draft.toFile().lastModified();
            if (written > 0 && written < abandoned) {
                Disk.remove(draft);
            }
        }
    }

    /** Starts no further message, and completes once those being handled are done. */
    CompletableFuture<@Nullable Void> drain() {
        deliveries.close();
        tracks.values().stream()
                .map(open -> open.delivery)
                .filter(Objects::nonNull)
                .forEach(Delivery::stop);
        return deliveries.whenIdle();
    }

    void close(Duration patience) {
        closed = true;
        Trouble.survive(settings, "stop watching", watcher::close);
        deliveries.interrupt();
        Futures.await(CompletableFuture.allOf(ended, deliveries.whenIdle()), patience);
        tracks.values().forEach(open -> Trouble.survive(settings, "close a cursor", open.reader::close));
    }
}
