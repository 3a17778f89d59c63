package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.internal.format.Cursor;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.Lane;
import io.tightbeam.speed.internal.format.Track;
import io.tightbeam.speed.internal.format.TrackFiles;
import io.tightbeam.speed.internal.format.Unfit;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The receiving end of one track. The next envelope is opened by its name, so a backlog costs no listing.
 *
 * <p>One thread at a time takes envelopes, while the protocol thread reports what its listings find.
 */
final class Reader implements Closeable {
    final Track track;

    private final Reception reception;
    private final TrackFiles files;
    private final Cursor cursor;
    private volatile long finished;
    private volatile Queue<Long> beyondGaps = new ConcurrentLinkedQueue<>();
    private NavigableSet<Long> listedBefore = new TreeSet<>();

    Reader(Reception reception, Track track, TrackFiles files) throws IOException {
        this.reception = reception;
        this.track = track;
        this.files = files;
        Path path = reception.home().cursor(track);
        this.finished = Cursor.read(path);
        this.cursor = new Cursor(
                reception.directory().disk(),
                path,
                track.lane() == Lane.MESSAGES && reception.settings().terms().durable());
    }

    long finished() {
        return finished;
    }

    /**
     * Takes the lowest numbers that a listing found. A listing may miss a file that arrives meanwhile and still show a
     * later one, so a gap is believed only as far as two listings agree.
     */
    void listed(NavigableSet<Long> numbers) {
        long from = finished;
        Iterator<Long> before = listedBefore.tailSet(from, false).iterator();
        Queue<Long> agreed = new ConcurrentLinkedQueue<>();
        for (Long number : numbers.tailSet(from, false)) {
            if (!before.hasNext() || !before.next().equals(number)) {
                break;
            }
            agreed.add(number);
        }
        listedBefore = numbers;
        beyondGaps = agreed;
    }

    /** Returns the next authentic envelope, if there is one and the node still holds its name. */
    @Nullable
    Envelope next() throws IOException {
        if (!reception.lease().isHeld()) {
            return null;
        }
        Envelope envelope = read(finished + 1);
        Queue<Long> candidates = beyondGaps;
        while (envelope == null && !candidates.isEmpty()) {
            long candidate = candidates.remove();
            Envelope later = candidate > finished + 1 ? read(candidate) : null;
            if (later != null) {
                // The listings may have seen junk of that name, since when the sender has filled the gap.
                Envelope first = read(finished + 1);
                envelope = first != null ? first : later;
            }
        }
        return envelope;
    }

    /** Returns again what {@link #next()} returned, if that is unfinished and still there. */
    @Nullable
    Envelope read(long sequence) throws IOException {
        try {
            return files.read(sequence, reception.settings().terms().maxPayload());
        } catch (Unfit e) {
            reception.aside().put(files.path(sequence), e);
            return null;
        }
    }

    /** Moves the cursor past an envelope and then removes it, or sets it aside if it has a fault. */
    boolean finish(Envelope envelope, @Nullable Unfit fault) throws IOException {
        if (!reception.lease().isHeld()) {
            return false;
        }
        cursor.write(envelope.sequence());
        try {
            if (fault == null) {
                Files.deleteIfExists(files.path(envelope.sequence()));
            } else {
                reception.aside().put(files.path(envelope.sequence()), fault);
            }
        } finally {
            // Only now, or a listing would take the file for a replay.
            finished = envelope.sequence();
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        cursor.close();
    }
}
