package io.tightbeam.speed.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.internal.util.PeerText;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.UUID;

/** The rules for names. A node's name becomes part of paths, so nothing else may. */
public final class Names {
    static final String REGISTRY = "speed_registry";

    private static final int MAX_NODE = 64;
    private static final int MAX_LABEL_BYTES = 255;
    private static final UUID URL_NAMESPACE = UUID.fromString("6ba7b811-9dad-11d1-80b4-00c04fd430c8");

    private Names() {}

    public static boolean isNode(String name) {
        for (int i = 0; i < name.length(); i++) {
            char each = name.charAt(i);
            boolean letter = (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z');
            if (!letter && (i == 0 || !((each >= '0' && each <= '9') || each == '_' || each == '-'))) {
                return false;
            }
        }
        return !name.isEmpty() && name.length() <= MAX_NODE && !name.equalsIgnoreCase(REGISTRY);
    }

    /** Returns {@code name} if a node may have it. */
    public static String node(String name) {
        if (!isNode(name)) {
            throw new IllegalArgumentException("Node name '" + PeerText.clean(name)
                    + "' must be a letter and up to 63 more letters, digits, _ or -, and not " + REGISTRY);
        }
        return name;
    }

    static boolean isLabel(String text) {
        return !text.isBlank()
                && text.getBytes(UTF_8).length <= MAX_LABEL_BYTES
                && PeerText.clean(text).equals(text);
    }

    /** Returns {@code text} if it may name a service, topic or group. */
    public static String label(String kind, String text) {
        if (!isLabel(text)) {
            throw new IllegalArgumentException("The " + kind + " name '" + PeerText.clean(text)
                    + "' must be printable text of 1 to " + MAX_LABEL_BYTES + " bytes");
        }
        return text;
    }

    /** Returns the id in headers: the version 5 UUID (RFC 9562) of {@code speed:name}, which outlasts restarts. */
    public static UUID idOf(String name) {
        try {
            MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
            sha1.update(ByteBuffer.allocate(16)
                    .putLong(URL_NAMESPACE.getMostSignificantBits())
                    .putLong(URL_NAMESPACE.getLeastSignificantBits())
                    .array());
            byte[] hash = sha1.digest(("speed:" + name).getBytes(UTF_8));
            hash[6] = (byte) ((hash[6] & 0x0f) | 0x50);
            hash[8] = (byte) ((hash[8] & 0x3f) | 0x80);
            ByteBuffer bits = ByteBuffer.wrap(hash);
            return new UUID(bits.getLong(), bits.getLong());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("This JDK lacks SHA-1", e);
        }
    }
}
