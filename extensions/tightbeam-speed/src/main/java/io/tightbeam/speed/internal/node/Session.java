package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.SpeedPeer;
import io.tightbeam.speed.internal.format.Cursor;
import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import io.tightbeam.speed.internal.format.Track;
import io.tightbeam.transport.Deadline;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of a node, from claiming its name to freeing it. */
public final class Session {
    private static final Logger LOG = LoggerFactory.getLogger(SpeedNode.class);
    private static final int HEARTBEATS_PER_LEASE = 6;
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    final Lease lease;
    private final NodeSettings settings;
    private final Registry registry;
    private final Post post;
    private final Calls calls;
    private final Requests requests;
    private final Inbox inbox;
    private final ScheduledThreadPoolExecutor registryThread;
    private final ScheduledThreadPoolExecutor timer;
    private final AtomicBoolean scanAsked = new AtomicBoolean();

    private Session(Node node, SpeedDirectory directory, Lease lease, Aside aside) {
        this.settings = node.settings();
        this.lease = lease;
        registryThread = scheduler(settings.loops("registry"));
        timer = scheduler(settings.loops("timer"));
        registry = new Registry(node, directory);
        post = new Post(node, directory, lease, registry);
        calls = new Calls(settings, lease, registry, post, timer);
        requests = new Requests(node, post, timer);
        Reception reception = new Reception(node, directory, lease, aside);
        inbox = new Inbox(reception, new Protocol(reception, post, calls, requests, this::scanSoon), calls);
    }

    static Session claim(Node node) throws IOException {
        NodeSettings settings = node.settings();
        SpeedDirectory directory =
                SpeedDirectory.open(settings.directory(), new Disk(settings.groupAccess()), settings.sealer());
        Home home = directory.home(settings.name());
        for (Path each : home.directories()) {
            directory.disk().directory(each);
        }
        if (settings.terms().durable()) {
            for (Path each :
                    List.of(home.path(), directory.root(), directory.root().resolve(".."))) {
                Disk.force(each);
            }
        }
        for (Path cursor : Disk.list(home.cursors())) {
            if (Track.parse(cursor.getFileName().toString()) != null) {
                Cursor.read(cursor);
            }
        }
        return new Session(
                node, directory, Lease.claim(node, directory), new Aside(directory.disk(), home, node.tally()));
    }

    private static ScheduledThreadPoolExecutor scheduler(ThreadFactory threads) {
        ScheduledThreadPoolExecutor scheduler =
                new ScheduledThreadPoolExecutor(1, threads, new ThreadPoolExecutor.DiscardPolicy());
        scheduler.setRemoveOnCancelPolicy(true);
        scheduler.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        return scheduler;
    }

    void run() {
        Duration heartbeat = settings.lease().dividedBy(HEARTBEATS_PER_LEASE);
        every(heartbeat, heartbeat, "renew its lease", lease::renew);
        every(Duration.ZERO, settings.pollInterval(), "read the registry", registry::scan);
        inbox.start();
        announce("join");
        LOG.info("SPEED node '{}' is online in {}", settings.name(), settings.directory());
    }

    private void every(Duration first, Duration interval, String job, Runnable task) {
        registryThread.scheduleWithFixedDelay(
                () -> Trouble.survive(settings, job, task::run),
                first.toNanos(),
                interval.toNanos(),
                TimeUnit.NANOSECONDS);
    }

    private void scanSoon() {
        if (scanAsked.compareAndSet(false, true)) {
            registryThread.execute(() -> {
                scanAsked.set(false);
                Trouble.survive(settings, "read the registry", registry::scan);
            });
        }
    }

    private void announce(String event) {
        byte[] payload = Payload.empty().with("event", event).encode();
        Trouble.survive(settings, "announce itself", () -> post.broadcast(EnvelopeType.DISCOVERY, payload));
    }

    public List<SpeedPeer> peers() {
        return List.copyOf(registry.others());
    }

    public Post post() {
        return post;
    }

    public Calls calls() {
        return calls;
    }

    /** The inbox is read to the last, because listeners and services may still await answers of their own. */
    void close() {
        Deadline deadline = Deadline.after(settings.drainTimeout());
        Trouble.survive(settings, "announce itself", lease::beginLeaving);
        CompletableFuture<?> drained = CompletableFuture.allOf(requests.drain(), inbox.drain());
        if (lease.isCurrent()) {
            announce("leave");
        }
        if (!Futures.await(drained, deadline.remaining())) {
            LOG.warn(
                    "SPEED node '{}' interrupts work that did not end within {}",
                    settings.name(),
                    settings.drainTimeout());
        }
        requests.close();
        inbox.close(STOP_TIMEOUT);
        registryThread.shutdown();
        Trouble.survive(settings, "free its name", lease::release);
        calls.close();
        timer.shutdown();
        registry.close();
    }
}
