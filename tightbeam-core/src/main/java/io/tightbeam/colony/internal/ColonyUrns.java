package io.tightbeam.colony.internal;

import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.ServletNames;
import io.tightbeam.urn.Urn;

/** The URNs of hives, and of servlets at an address. */
public final class ColonyUrns {
    private static final String HIVE = "urn:tightbeam::hive:";

    private ColonyUrns() {}

    public static String hive(Address address) {
        return HIVE + Urn.escape(address.toString());
    }

    public static String servletAt(String servlet, Address address) {
        return ServletNames.toUrn(servlet) + "/" + Urn.escape(address.toString());
    }

    /** Returns the address that a hive's URN names, or throws {@link IllegalArgumentException}. */
    public static Address addressOfHive(String urn) {
        String normal = Urn.parse(urn).toString();
        if (!normal.startsWith(HIVE)) {
            throw new IllegalArgumentException("Not the URN of a hive");
        }
        return Addresses.parse(Urn.unescape(normal.substring(HIVE.length())));
    }

    /** Returns the servlet's name in an instance URN, or throws {@link IllegalArgumentException}. */
    public static String servletOf(String urn) {
        int slash = urn.indexOf('/');
        return ServletNames.check(ServletNames.fromUrn(slash < 0 ? "" : urn.substring(0, slash)));
    }

    /** Returns what follows the servlet's name in an instance URN. */
    public static String tailOf(String urn) {
        return Urn.unescape(urn.substring(urn.indexOf('/') + 1));
    }
}
