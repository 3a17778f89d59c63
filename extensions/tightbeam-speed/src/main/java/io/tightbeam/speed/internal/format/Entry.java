package io.tightbeam.speed.internal.format;

import io.tightbeam.speed.SpeedPeer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A node's file in the registry.
 *
 * @param instance tells one run of the node from the next
 * @param online false once it has begun to leave
 * @param pidScope equal for processes that can see each other's ids, or empty
 * @param replies the nodes that it has called, which may answer though they are not allowed
 */
public record Entry(
        String name,
        String instance,
        boolean online,
        long pid,
        String pidScope,
        Instant startedAt,
        long heartbeatMillis,
        long leaseMillis,
        Set<String> groups,
        Set<String> allowed,
        Set<String> replies,
        InboxTerms terms)
        implements SpeedPeer {
    public static final int MAX_NAMES = 4096;
    public static final int MAX_INBOX_FILES = 10_000_000;

    private static final int MAX_SIZE = 1 << 20;
    private static final int MAX_PAYLOAD = 1 << 30;

    /** Returns the entry in {@code file}, or null if there is none or it is not one. */
    public static @Nullable Entry read(Path file) throws IOException {
        JsonNode json;
        try {
            byte[] content = Disk.read(file, MAX_SIZE);
            if (content == null) {
                return null;
            }
            json = Json.parse(content, content.length);
        } catch (Unfit e) {
            return null;
        }
        Entry entry = new Entry(
                Json.text(json, "name"),
                Json.text(json, "instance"),
                Json.text(json, "status").equals("online"),
                Json.number(json, "pid", 0),
                Json.text(json, "pidScope"),
                Instant.ofEpochMilli(Json.number(json, "startupMillis", 0)),
                Json.number(json, "heartbeatMillis", 0),
                Json.number(json, "leaseMillis", 0),
                texts(json.path("groups"), Names::isLabel),
                texts(json.path("allow"), Names::isNode),
                texts(json.path("replies"), Names::isNode),
                new InboxTerms(
                        json.path("durable").booleanValue(false),
                        (int) Math.min(MAX_PAYLOAD, Json.number(json, "maxPayload", 0)),
                        (int) Math.min(MAX_INBOX_FILES, Json.number(json, "inboxFiles", 0)),
                        Json.number(json, "inboxBytes", 0)));
        return Names.isNode(entry.name) && !entry.instance.isEmpty() ? entry : null;
    }

    private static Set<String> texts(JsonNode array, Predicate<String> valid) {
        return array.valueStream()
                .map(each -> each.stringValue(""))
                .filter(text -> text != null && valid.test(text))
                .collect(Collectors.toUnmodifiableSet());
    }

    public byte[] encode() {
        ObjectNode json = Json.object()
                .put("name", name)
                .put("instance", instance)
                .put("status", online ? "online" : "leaving")
                .put("pid", pid)
                .put("pidScope", pidScope)
                .put("startupMillis", startedAt.toEpochMilli())
                .put("heartbeatMillis", heartbeatMillis)
                .put("leaseMillis", leaseMillis)
                .put("durable", terms.durable())
                .put("maxPayload", terms.maxPayload())
                .put("inboxFiles", terms.files())
                .put("inboxBytes", terms.bytes());
        new TreeSet<>(groups).forEach(json.putArray("groups")::add);
        new TreeSet<>(allowed).forEach(json.putArray("allow")::add);
        new TreeSet<>(replies).forEach(json.putArray("replies")::add);
        return Json.bytes(json);
    }

    /** A heartbeat far in the future counts as expired too, or a clock set back would keep a dead node's name taken. */
    public boolean isExpired(long nowMillis) {
        return Math.abs(nowMillis - heartbeatMillis) > leaseMillis;
    }

    /** Returns whether an envelope of {@code type} from {@code sender} may be put in its inbox. */
    public boolean takes(String sender, EnvelopeType type) {
        return allowed.contains(sender) || (type.isAnswer() && replies.contains(sender));
    }
}
