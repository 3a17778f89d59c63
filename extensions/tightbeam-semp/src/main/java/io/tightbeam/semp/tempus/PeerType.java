package io.tightbeam.semp.tempus;

import io.tightbeam.semp.internal.net.Fields;
import java.util.Locale;
import java.util.stream.Stream;

/** The three populations of a network. A node belongs to one, and keeps a store of each. */
public enum PeerType {
    /** An ordinary member, such as a hive. */
    EDGE,
    /** A long-lived node that leads out of the network, such as a gateway. */
    BRIDGE,
    /** A long-lived node at a known address, through which others join. */
    SENTINEL;

    String atom() {
        return "tempus_" + this;
    }

    static PeerType read(Fields fields, String key) {
        String atom = fields.atom(key);
        return Stream.of(values())
                .filter(type -> type.atom().equals(atom))
                .findFirst()
                .orElseThrow(() -> Fields.invalid(key));
    }

    /** Returns the name in lower case, as properties and metrics have it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
