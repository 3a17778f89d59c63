package io.tightbeam.speed.spring.internal;

import io.tightbeam.speed.SpeedKey;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.SpeedNodeBuilder;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.Section;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The one place where properties become a node. */
public record NodeFactory(SpeedProperties properties) {
    static final Section SECTION = new Section("tightbeam.speed");

    public SpeedNode build(Credentials credentials) {
        String name = required("node", properties.node(), "this node's name");
        Path directory = SECTION.directory(
                "directory", required("directory", properties.directory(), "the directory that the nodes share"));
        String source = required("key", properties.key(), "a key file; 'tightbeam speed-key' makes one");
        SpeedKey key = SetupException.advising(
                "The key is set by tightbeam.speed.key",
                () -> SpeedKey.read(credentials.source("tightbeam.speed.key", source)));
        SpeedNodeBuilder builder = SECTION.convert("node", name, valid -> SpeedNode.builder(valid, directory, key))
                .durable(properties.durable())
                .groupAccess(properties.groupAccess())
                .watch(properties.watch());
        properties.allow().forEach(peer -> SECTION.set("allow", peer.strip(), builder::allow));
        properties.groups().forEach(group -> SECTION.set("groups", group.strip(), builder::groups));
        SECTION.set("poll-interval", properties.pollInterval(), builder::pollInterval);
        SECTION.set("lease", properties.lease(), builder::lease);
        SECTION.set(
                "max-payload",
                properties.maxPayload(),
                size -> builder.maxPayload((int) Math.max(0, Math.min(Integer.MAX_VALUE, size.toBytes()))));
        SECTION.set("inbox-files", properties.inboxFiles(), builder::inboxFiles);
        SECTION.set("inbox-bytes", properties.inboxBytes(), size -> builder.inboxBytes(size.toBytes()));
        SECTION.set("max-age", properties.maxAge(), builder::maxAge);
        SECTION.set("max-attempts", properties.maxAttempts(), builder::maxAttempts);
        SECTION.set("send-timeout", properties.sendTimeout(), builder::sendTimeout);
        SECTION.set("deadline", properties.deadline(), builder::deadline);
        SECTION.set("service-timeout", properties.serviceTimeout(), builder::serviceTimeout);
        SECTION.set("drain-timeout", properties.drainTimeout(), builder::drainTimeout);
        SECTION.set("max-threads", properties.maxThreads(), builder::maxThreads);
        SECTION.set("queue-capacity", properties.queueCapacity(), builder::queueCapacity);
        return builder.build();
    }

    static String required(String key, @Nullable String value, String meaning) {
        if (value == null || value.isBlank()) {
            throw new SetupException(
                    "A SPEED node needs tightbeam.speed." + key,
                    "Set it to " + meaning + ", or set tightbeam.speed.enabled=false");
        }
        return value.strip();
    }
}
