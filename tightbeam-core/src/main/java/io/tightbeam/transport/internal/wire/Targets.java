package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.transport.internal.call.ServletNames;
import org.jspecify.annotations.Nullable;

/** Writes and reads the URN by which a call names its servlet, remembering those lately used. */
public final class Targets {
    private static final int SLOTS = 256;
    private static final int HASHED_BYTES = 8;

    /** Neither table is locked. That is safe because an entry is immutable, and is compared before it is used. */
    private static final @Nullable Target[] BY_NAME = new Target[SLOTS];

    private static final @Nullable Target[] BY_ENCODING = new Target[SLOTS];

    private record Target(String name, byte[] encoding) {}

    private Targets() {}

    public static void write(String servlet, DerWriter out) {
        int slot = Math.floorMod(servlet.hashCode(), SLOTS);
        Target target = BY_NAME[slot];
        if (target == null || !target.name().equals(servlet)) {
            target = new Target(
                    servlet,
                    new DerWriter(64).writeString(ServletNames.toUrn(servlet)).toByteArray());
            BY_NAME[slot] = target;
        }
        out.writeEncoded(target.encoding());
    }

    /** Returns the servlet named, or {@link ServletNames#FOREIGN}. */
    public static String read(DerReader in) {
        int from = in.position();
        in.skipContent(Tags.UTF8_STRING);
        int hash = in.position() - from;
        for (int i = Math.max(from, in.position() - HASHED_BYTES); i < in.position(); i++) {
            hash = 31 * hash + in.byteAt(i);
        }
        int slot = Math.floorMod(hash, SLOTS);
        Target known = BY_ENCODING[slot];
        if (known != null && wasRead(known.encoding(), in, from)) {
            return known.name();
        }
        byte[] encoding = new byte[in.position() - from];
        for (int i = 0; i < encoding.length; i++) {
            encoding[i] = (byte) in.byteAt(from + i);
        }
        String name = ServletNames.fromUrn(new DerReader(encoding).readString());
        // Only valid names are kept, and those are short.
        if (!name.equals(ServletNames.FOREIGN)) {
            BY_ENCODING[slot] = new Target(name, encoding);
        }
        return name;
    }

    private static boolean wasRead(byte[] encoding, DerReader in, int from) {
        if (encoding.length != in.position() - from) {
            return false;
        }
        for (int i = 0; i < encoding.length; i++) {
            if (encoding[i] != (byte) in.byteAt(from + i)) {
                return false;
            }
        }
        return true;
    }
}
