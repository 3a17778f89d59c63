package io.tightbeam.speed;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.InboxTerms;
import io.tightbeam.speed.internal.format.Names;
import io.tightbeam.speed.internal.format.Sealer;
import io.tightbeam.speed.internal.node.NodeSettings;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;

/** Configures a {@link SpeedNode}. */
public final class SpeedNodeBuilder {
    private static final int MIB = 1 << 20;
    private static final int MAX_GROUPS = 64;

    private final String name;
    private final Path directory;
    private final SpeedKey key;
    private final Set<String> allowed = new TreeSet<>();
    private final Set<String> groups = new TreeSet<>();
    private boolean durable;
    private boolean groupAccess;
    private boolean watch = true;
    private Duration pollInterval = Duration.ofMillis(200);
    private Duration lease = Duration.ofSeconds(30);
    private int maxPayload = 17 * MIB;
    private int inboxFiles = 100_000;
    private long inboxBytes = 256L * MIB;
    private Duration maxAge = Duration.ofDays(7);
    private int maxAttempts = 10;
    private Duration sendTimeout = Duration.ofSeconds(5);
    private Duration deadline = Duration.ofSeconds(30);
    private Duration serviceTimeout = Duration.ofSeconds(30);
    private Duration drainTimeout = Duration.ofSeconds(10);
    private int maxThreads = 32;
    private int queueCapacity = 2048;
    private Clock clock = Clock.systemUTC();

    SpeedNodeBuilder(String name, Path directory, SpeedKey key) {
        this.name = Names.node(name);
        this.directory = requireNonNull(directory, "directory");
        this.key = requireNonNull(key, "key");
    }

    /** Takes messages and calls from these nodes. By default it takes none from any. */
    public SpeedNodeBuilder allow(String... peers) {
        Arrays.stream(peers).map(Names::node).forEach(allowed::add);
        Checks.range("The number of allowed nodes", allowed.size(), 0, Entry.MAX_NAMES);
        return this;
    }

    /** Shows the node in the registry as a member of these groups. */
    public SpeedNodeBuilder groups(String... names) {
        Arrays.stream(names).map(group -> Names.label("group", group)).forEach(groups::add);
        Checks.range("The number of groups", groups.size(), 0, MAX_GROUPS);
        return this;
    }

    /** Forces messages to and from this node to the disk, so that they survive a loss of power. It is off by default. */
    public SpeedNodeBuilder durable(boolean durable) {
        this.durable = durable;
        return this;
    }

    /** Opens what it creates to the directory's Unix group, for nodes of several users. By default only the owner may. */
    public SpeedNodeBuilder groupAccess(boolean groupAccess) {
        this.groupAccess = groupAccess;
        return this;
    }

    /** Sets whether the operating system is asked to report new files, as by default. The inbox is polled either way. */
    public SpeedNodeBuilder watch(boolean watch) {
        this.watch = watch;
        return this;
    }

    /** Sets how often the inbox and the registry are listed. The default is 200 milliseconds. */
    public SpeedNodeBuilder pollInterval(Duration interval) {
        this.pollInterval = atLeast("pollInterval", interval, 1);
        return this;
    }

    /** Sets how long the node counts as online after a heartbeat; it sends six in that time. The default is 30 seconds. */
    public SpeedNodeBuilder lease(Duration lease) {
        this.lease = atLeast("lease", lease, 100);
        return this;
    }

    /** Sets the most bytes it takes in one envelope, from 1 KiB to 1 GiB. The default is 17 MiB. */
    public SpeedNodeBuilder maxPayload(int bytes) {
        this.maxPayload = Checks.range("maxPayload", bytes, 1024, 1024 * MIB);
        return this;
    }

    /** Sets how many messages each sender may have waiting here, and how many calls. The default is 100,000. */
    public SpeedNodeBuilder inboxFiles(int files) {
        this.inboxFiles = Checks.range("inboxFiles", files, 1, Entry.MAX_INBOX_FILES);
        return this;
    }

    /** Sets how many bytes those may add up to; one envelope always fits. The default is 256 MiB. */
    public SpeedNodeBuilder inboxBytes(long bytes) {
        this.inboxBytes = Checks.positive("inboxBytes", bytes);
        return this;
    }

    /** Sets the age at which an envelope is set aside as stale. The default is 7 days. */
    public SpeedNodeBuilder maxAge(Duration age) {
        this.maxAge = atLeast("maxAge", age, 1);
        return this;
    }

    /** Sets how often a listener that throws is given a message before that is set aside. The default is 10. */
    public SpeedNodeBuilder maxAttempts(int attempts) {
        this.maxAttempts = Checks.range("maxAttempts", attempts, 1, Integer.MAX_VALUE);
        return this;
    }

    /** Sets how long sending a message waits for room in a full inbox. The default is 5 seconds. */
    public SpeedNodeBuilder sendTimeout(Duration timeout) {
        this.sendTimeout = timeout.isZero() ? timeout : Checks.positive("sendTimeout", timeout);
        return this;
    }

    /** Sets how long this node's calls may take unless they say. The default is 30 seconds. */
    public SpeedNodeBuilder deadline(Duration timeout) {
        this.deadline = Checks.positive("deadline", timeout);
        return this;
    }

    /** Sets how long its own services may take, however long their callers would wait. The default is 30 seconds. */
    public SpeedNodeBuilder serviceTimeout(Duration timeout) {
        this.serviceTimeout = Checks.positive("serviceTimeout", timeout);
        return this;
    }

    /** Sets how long closing waits for listeners and services. The default is 10 seconds. */
    public SpeedNodeBuilder drainTimeout(Duration timeout) {
        this.drainTimeout = Checks.positive("drainTimeout", timeout);
        return this;
    }

    /** Sets how many services run at once, and how many senders' messages are handled at once. The default is 32. */
    public SpeedNodeBuilder maxThreads(int threads) {
        this.maxThreads = Checks.range("maxThreads", threads, 1, 10_000);
        return this;
    }

    /** Sets how many calls may wait for a thread before further ones are refused. The default is 2,048. */
    public SpeedNodeBuilder queueCapacity(int calls) {
        this.queueCapacity = Checks.range("queueCapacity", calls, 0, 1_000_000);
        return this;
    }

    /** Sets the clock that stamps envelopes and judges leases and ages. */
    public SpeedNodeBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /** Returns a node that touches nothing until it is started. */
    public SpeedNode build() {
        return new SpeedNode(
                new NodeSettings(
                        name,
                        directory,
                        new Sealer(key.secret()),
                        Set.copyOf(groups),
                        groupAccess,
                        watch,
                        pollInterval,
                        lease,
                        new InboxTerms(durable, maxPayload, inboxFiles, inboxBytes),
                        maxAge,
                        maxAttempts,
                        sendTimeout,
                        deadline,
                        serviceTimeout,
                        drainTimeout,
                        maxThreads,
                        queueCapacity,
                        clock),
                allowed);
    }

    private static Duration atLeast(String setting, Duration value, int millis) {
        if (Checks.positive(setting, value).toMillis() < millis) {
            throw new IllegalArgumentException(setting + " is " + value + " but must be at least " + millis + " ms");
        }
        return value;
    }
}
