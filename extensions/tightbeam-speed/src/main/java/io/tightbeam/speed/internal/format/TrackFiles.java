package io.tightbeam.speed.internal.format;

import io.tightbeam.speed.SetAsideReason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The envelopes of one track, as its sender and its receiver both find them. */
public final class TrackFiles {
    private final Path inbox;
    private final Track track;
    private final Sealer sealer;
    private final UUID source;
    private final UUID target;

    public TrackFiles(Home receiver, Track track, Sealer sealer) {
        this.inbox = receiver.inbox();
        this.track = track;
        this.sealer = sealer;
        this.source = Names.idOf(track.sender());
        this.target = Names.idOf(receiver.name());
    }

    public Path path(long sequence) {
        return inbox.resolve(track.fileName(sequence));
    }

    public boolean exists(long sequence) {
        return Files.exists(path(sequence), LinkOption.NOFOLLOW_LINKS);
    }

    public byte[] seal(EnvelopeType type, long sequence, long timestamp, byte[] payload) {
        return sealer.seal(new Envelope(type, sequence, timestamp, source, target, payload));
    }

    /** Returns the envelope if it is authentic and where it belongs, or null if there is no such file. */
    public @Nullable Envelope read(long sequence, int maxPayload) throws IOException, Unfit {
        byte[] file = Disk.read(path(sequence), maxPayload + Sealer.OVERHEAD);
        if (file == null) {
            return null;
        }
        Envelope envelope = sealer.open(file);
        if (!envelope.source().equals(source)
                || !envelope.target().equals(target)
                || envelope.sequence() != sequence
                || envelope.type().lane() != track.lane()) {
            throw new Unfit(SetAsideReason.FORGED, "it was sealed for another place");
        }
        return envelope;
    }
}
