package io.tightbeam.speed.spring.internal;

import io.tightbeam.spring.internal.properties.ExtensionProperties;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Everything under {@code tightbeam.speed}.
 *
 * @param enabled Whether to run the node.
 * @param node This node's name. Without one there is no node.
 * @param directory Directory that the nodes share. It is made if it is missing.
 * @param key The SPEED-KEY-V1 file, as a location or inline.
 * @param allow Nodes that may send messages and calls to this one. By default none may.
 * @param groups Groups that the registry shows this node in. They have no bearing on routing or access.
 * @param services For a SpeedService bean, by its name, who may call it.
 * @param durable Whether messages to and from this node are forced to the disk, at three fsync calls each.
 * @param groupAccess Whether files are open to the directory's Unix group, for nodes of several users.
 * @param watch Whether the operating system is asked to report new files. The inbox is polled either way.
 * @param pollInterval How often the inbox and the registry are listed.
 * @param lease How long the node counts as online after a heartbeat. It sends six in that time.
 * @param maxPayload Largest payload that this node takes. The default fits tightbeam's largest frame.
 * @param inboxFiles Messages that each sender may have waiting here, and likewise calls.
 * @param inboxBytes Size that each sender's waiting messages may add up to, and likewise its calls.
 * @param maxAge Age at which an envelope is set aside as stale.
 * @param maxAttempts How often a listener that throws is given a message before that is set aside.
 * @param sendTimeout How long sending a message waits for room in a full inbox.
 * @param deadline How long calls to services may take unless they say.
 * @param serviceTimeout How long this node's services may take.
 * @param drainTimeout How long shutdown waits for listeners and services.
 * @param maxThreads Services that run at once, and senders whose messages are handled at once.
 * @param queueCapacity Calls that may wait for a thread before further ones are refused.
 */
@ConfigurationProperties("tightbeam.speed")
public record SpeedProperties(
        @DefaultValue("true") boolean enabled,
        @Nullable String node,
        @Nullable String directory,
        @Nullable String key,
        @DefaultValue List<String> allow,
        @DefaultValue List<String> groups,
        @DefaultValue Map<String, Access> services,
        @DefaultValue("false") boolean durable,
        @DefaultValue("false") boolean groupAccess,
        @DefaultValue("true") boolean watch,
        @DefaultValue("200ms") Duration pollInterval,
        @DefaultValue("30s") Duration lease,
        @DefaultValue("17MB") DataSize maxPayload,
        @DefaultValue("100000") int inboxFiles,
        @DefaultValue("256MB") DataSize inboxBytes,
        @DefaultValue("7d") Duration maxAge,
        @DefaultValue("10") int maxAttempts,
        @DefaultValue("5s") Duration sendTimeout,
        @DefaultValue("30s") Duration deadline,
        @DefaultValue("30s") Duration serviceTimeout,
        @DefaultValue("10s") Duration drainTimeout,
        @DefaultValue("32") int maxThreads,
        @DefaultValue("2048") int queueCapacity)
        implements ExtensionProperties {

    /**
     * One service's access list.
     *
     * @param allow Nodes that may call it, which the node must allow as well. A service that is not named here takes all that the node allows.
     */
    @ConfigurationPropertiesSource
    public record Access(@DefaultValue List<String> allow) {}

    @Override
    public String toString() {
        return "SpeedProperties[" + node + "]";
    }
}
