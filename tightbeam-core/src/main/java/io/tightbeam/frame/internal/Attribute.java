package io.tightbeam.frame.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A CMS attribute with its encoded values. */
public record Attribute(Oid type, List<byte[]> values) {
    private static final int MAX_MEMBERS = 32;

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
