package io.tightbeam.speed.internal.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.Locks;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's hold on its name, and the entry that shows it. Every change is made under the lock on the name. */
final class Lease {
    private static final Logger LOG = LoggerFactory.getLogger(SpeedNode.class);

    final String instance = UUID.randomUUID().toString();

    private final Node node;
    private final NodeSettings settings;
    private final SpeedDirectory directory;
    private final Home home;
    private final Instant startedAt;
    private boolean online = true;
    private volatile Entry published;
    private volatile boolean ended;

    private Lease(Node node, SpeedDirectory directory) {
        this.node = node;
        this.settings = node.settings();
        this.directory = directory;
        this.home = directory.home(settings.name());
        this.startedAt = settings.clock().instant();
        this.published = entry(Set.of());
    }

    static Lease claim(Node node, SpeedDirectory directory) throws IOException {
        Lease lease = new Lease(node, directory);
        return Locks.holding(directory.disk(), lease.home.owner(), Locks.PATIENCE, owner -> {
            lease.checkFree();
            owner.setLength(0);
            owner.write(lease.instance.getBytes(US_ASCII));
            lease.write(Set.of());
            return lease;
        });
    }

    private void checkFree() throws IOException {
        Entry holder = Entry.read(directory.entry(home.name()));
        if (holder != null && !Registry.isStale(holder, settings.clock())) {
            throw new IllegalStateException("The SPEED name '" + home.name() + "' is taken in " + directory.root()
                    + " by process " + holder.pid() + "; choose another, or if that process is gone, wait until "
                    + Instant.ofEpochMilli(holder.heartbeatMillis()).plusMillis(holder.leaseMillis()));
        }
    }

    private Entry entry(Set<String> replies) {
        return new Entry(
                settings.name(),
                instance,
                online,
                ProcessHandle.current().pid(),
                Pids.SCOPE,
                startedAt,
                settings.clock().millis(),
                settings.lease().toMillis(),
                settings.groups(),
                node.allowed(),
                replies,
                settings.terms());
    }

    private void write(Set<String> replies) throws IOException {
        Entry entry = entry(replies);
        Path draft = home.drafts().resolve("entry");
        directory.disk().write(draft, entry.encode(), false);
        Files.move(draft, directory.entry(home.name()), StandardCopyOption.ATOMIC_MOVE);
        published = entry;
    }

    /** Publishes the entry anew, unless the lease has ended. */
    synchronized void renew() {
        renew(published.replies());
    }

    private void renew(Set<String> replies) {
        if (!ended && !whileOwner(() -> write(replies))) {
            ended = true;
            LOG.error("SPEED node '{}' is offline until restarted: another process took its name over", home.name());
        }
    }

    /** The entry cannot tell: a successor may have come, moved the cursors and gone again. */
    private boolean whileOwner(Trouble.Task change) {
        return Disk.unchecked(() -> Locks.holding(directory.disk(), home.owner(), Locks.PATIENCE, owner -> {
            boolean own = owner.length() == instance.length() && instance.equals(owner.readLine());
            if (own) {
                change.run();
            }
            return own;
        }));
    }

    /** Lets {@code peer} answer, before it is first called. Room is made by forgetting nodes that have gone. */
    void expectAnswers(String peer, Predicate<String> present) {
        if (!published.replies().contains(peer)) {
            synchronized (this) {
                Set<String> replies = new HashSet<>(published.replies());
                if (replies.size() >= Entry.MAX_NAMES) {
                    replies.removeIf(present.negate());
                }
                if (replies.size() >= Entry.MAX_NAMES) {
                    throw new SpeedException(
                            SpeedException.Code.BUSY, "This node already calls " + replies.size() + " others");
                }
                replies.add(peer);
                renew(Set.copyOf(replies));
            }
        }
    }

    boolean takes(String sender, EnvelopeType type) {
        return node.allowed().contains(sender)
                || (type.isAnswer() && published.replies().contains(sender));
    }

    boolean isCurrent() {
        return !ended && !published.isExpired(settings.clock().millis());
    }

    /** Returns whether the node may act under its name. After a long pause it must first make sure. */
    boolean isHeld() {
        if (!ended && !isCurrent()) {
            renew();
        }
        return !ended;
    }

    /** Throws unless the node may act under its name. */
    void checkHeld() {
        if (!isHeld()) {
            throw new SpeedException(
                    SpeedException.Code.NODE_UNAVAILABLE,
                    "This node no longer holds the name '" + settings.name() + "'");
        }
    }

    synchronized void beginLeaving() {
        online = false;
        renew();
    }

    synchronized void release() {
        if (!ended) {
            ended = true;
            whileOwner(() -> Files.deleteIfExists(directory.entry(home.name())));
        }
    }
}
