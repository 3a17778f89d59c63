package io.tightbeam.frame.internal;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A CMS attribute with its encoded values. */
public record Attribute(Oid type, List<byte[]> values) {
    private static final int MAX_MEMBERS = 32;

    /** Returns an attribute with the one value that {@code value} writes. */
    public static Attribute of(Oid type, Consumer<DerWriter> value) {
        DerWriter out = new DerWriter(80);
        value.accept(out);
        return new Attribute(type, List.of(out.toByteArray()));
    }

    /** Returns the value of the attribute of this type, or null if there is none. */
    public static byte @Nullable [] find(List<Attribute> attributes, Oid type) {
        for (Attribute attribute : attributes) {
            if (attribute.type.equals(type)) {
                if (attribute.values.size() > 1) {
                    throw new DerException(0, "Attribute " + type + " has more than one value");
                }
                return attribute.values.get(0);
            }
        }
        return null;
    }

    public static boolean areDistinct(List<Attribute> attributes) {
        return attributes.stream().map(Attribute::type).distinct().count() == attributes.size();
    }

    /** Returns the SET that is signed or authenticated. */
    public static byte[] encodeSet(List<Attribute> attributes) {
        DerWriter out = new DerWriter();
        writeSet(out, Tags.SET, attributes);
        return out.toByteArray();
    }

    /** Reads a non-empty SET OF Attribute under {@code tag}, or returns none if another tag follows. */
    public static List<Attribute> readSet(DerReader in, int tag) {
        return in.nextIs(tag) ? members(in, tag, Attribute::read) : List.of();
    }

    /** Writes {@code attributes} as a SET under {@code tag}, or nothing if there are none. */
    public static void writeSet(DerWriter out, int tag, List<Attribute> attributes) {
        if (!attributes.isEmpty()) {
            out.writeSet(tag, attributes.stream().map(Attribute::encode).toList());
        }
    }

    private static Attribute read(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        Attribute attribute = new Attribute(in.readOid(), members(in, Tags.SET, DerReader::readEncoded));
        in.exit(outer);
        return attribute;
    }

    private static <T> List<T> members(DerReader in, int tag, Function<DerReader, T> member) {
        int outer = in.enterSet(tag);
        List<T> members = new ArrayList<>(4);
        do {
            if (members.size() == MAX_MEMBERS) {
                throw in.error("A SET of attributes or values holds more than " + MAX_MEMBERS + " members");
            }
            members.add(member.apply(in));
        } while (in.hasNext());
        in.exit(outer);
        return members;
    }

    private byte[] encode() {
        DerWriter out = new DerWriter(96);
        int sequence = out.begin(Tags.SEQUENCE);
        return out.writeOid(type).writeSet(Tags.SET, values).end(sequence).toByteArray();
    }
}
