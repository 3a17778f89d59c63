package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.internal.format.Cursor;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.InboxTerms;
import io.tightbeam.speed.internal.format.Lane;
import io.tightbeam.speed.internal.format.Sealer;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import io.tightbeam.speed.internal.format.Track;
import io.tightbeam.speed.internal.format.TrackFiles;
import io.tightbeam.speed.internal.format.Unfit;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The sending end of one track. It stores nothing: where to go on is worked out from the receiver's files, so no crash
 * can leave the two ends at odds. Callers hold its monitor.
 */
final class Outbox {
    private static final int PRUNE_EVERY = 1024;

    private final NodeSettings settings;
    private final Lease lease;
    private final Disk disk;
    private final Home home;
    private final Track track;
    private final TrackFiles files;
    private final Path draft;

    /** What was written and may still be in the inbox, oldest first. */
    private final List<Written> waiting = new ArrayList<>();

    private long waitingBytes;
    private long last;
    private String receiver = "";

    private record Written(long sequence, long size) {}

    Outbox(NodeSettings settings, SpeedDirectory directory, String peer, Lane lane, Lease lease) {
        this.lease = lease;
        this.settings = settings;
        this.disk = directory.disk();
        this.home = directory.home(peer);
        this.track = new Track(settings.name(), lane);
        this.files = new TrackFiles(home, track, settings.sealer());
        this.draft = home.drafts().resolve(track + "." + lease.instance);
    }

    /** Writes an envelope, or returns false if the track is full. */
    boolean offer(Entry peer, EnvelopeType type, byte[] payload) throws IOException {
        if (!receiver.equals(peer.instance())) {
            resume(peer.terms());
            receiver = peer.instance();
        }
        long size = Sealer.OVERHEAD + (long) payload.length;
        if (!fits(peer.terms(), size) || last % PRUNE_EVERY == 0) {
            prune();
            if (!fits(peer.terms(), size)) {
                return false;
            }
        }
        boolean durable = track.lane() == Lane.MESSAGES
                && (peer.terms().durable() || settings.terms().durable());
        while (!publish(files.seal(type, last + 1, settings.clock().millis(), payload), durable)) {
            last++;
        }
        add(++last, size);
        if (durable) {
            Disk.force(home.inbox());
        }
        if (track.lane() == Lane.MESSAGES && !lease.isHeld()) {
            throw new IOException("Node '" + settings.name() + "' left or lost its name while it sent to '"
                    + home.name() + "', so the message may not be delivered");
        }
        return true;
    }

    /** Returns false if a stray file has the next name. It is not replaced, as the receiver may be moving it aside. */
    private boolean publish(byte[] envelope, boolean durable) throws IOException {
        try {
            disk.write(draft, envelope, durable);
            // After a long pause in the write, the track's numbers may be a successor's to give out.
            lease.checkHeld();
            Files.move(draft, files.path(last + 1));
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        } catch (IOException | RuntimeException e) {
            Files.deleteIfExists(draft);
            throw e;
        }
    }

    private boolean fits(InboxTerms terms, long size) {
        return waiting.isEmpty() || (waiting.size() < terms.files() && waitingBytes + size <= terms.bytes());
    }

    private void add(long sequence, long size) {
        waiting.add(new Written(sequence, size));
        waitingBytes += size;
    }

    /** Envelopes leave in order, so the first that is still there can be found by halving. */
    private void prune() {
        int gone = 0;
        for (int there = waiting.size(); gone < there; ) {
            int middle = (gone + there) >>> 1;
            if (files.exists(waiting.get(middle).sequence())) {
                there = middle;
            } else {
                gone = middle + 1;
            }
        }
        List<Written> taken = waiting.subList(0, gone);
        waitingBytes -= taken.stream().mapToLong(Written::size).sum();
        taken.clear();
    }

    /** The inbox is read before the cursor, which the receiver moves before it removes a file, so nothing is missed. */
    private void resume(InboxTerms terms) throws IOException {
        for (Path directory : home.directories()) {
            Disk.checkDirectory(directory);
        }
        NavigableSet<Long> found = new TreeSet<>();
        try (DirectoryStream<Path> inbox = Files.newDirectoryStream(home.inbox())) {
            for (Path file : inbox) {
                Track.Place place = Track.placeOf(file.getFileName().toString());
                if (place != null && place.track().equals(track)) {
                    found.add(place.sequence());
                }
            }
        }
        while (!found.isEmpty() && !isOwn(found.last(), terms)) {
            found.pollLast();
        }
        last = Math.max(found.isEmpty() ? 0 : found.last(), Cursor.read(home.cursor(track)));
        waiting.clear();
        waitingBytes = 0;
        found.forEach(sequence -> add(sequence, files.path(sequence).toFile().length()));
    }

    private boolean isOwn(long sequence, InboxTerms terms) throws IOException {
        try {
            return files.read(sequence, terms.maxPayload()) != null;
        } catch (Unfit e) {
            return false;
        }
    }
}
