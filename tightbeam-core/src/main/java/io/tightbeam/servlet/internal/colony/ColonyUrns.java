package io.tightbeam.servlet.internal.colony;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.ServletNames;
import java.net.URLDecoder;

/** The URNs of hives, and of servlets at an address. */
public final class ColonyUrns {
    private static final String HIVE = "urn:tightbeam::hive:";

    private ColonyUrns() {}

    public static String hive(Address address) {
        return HIVE + escape(address);
    }

    public static String servletAt(String servlet, Address address) {
        return ServletNames.toUrn(servlet) + "/" + escape(address);
    }

    /** Returns the address that a hive's URN names, or throws {@link IllegalArgumentException}. */
    public static Address addressOfHive(String urn) {
        if (!urn.startsWith(HIVE)) {
            throw new IllegalArgumentException("Not the URN of a hive");
        }
        return Address.parse(unescape(urn.substring(HIVE.length())));
    }

    /** Returns the servlet's name in an instance URN, or throws {@link IllegalArgumentException}. */
    public static String servletOf(String urn) {
        int slash = urn.indexOf('/');
        return ServletNames.check(ServletNames.fromUrn(slash < 0 ? "" : urn.substring(0, slash)));
    }

    /** Returns what follows the servlet's name in an instance URN. */
    public static String tailOf(String urn) {
        return unescape(urn.substring(urn.indexOf('/') + 1));
    }

    private static String escape(Address address) {
        return address.toString().replace("%", "%25").replace("[", "%5B").replace("]", "%5D");
    }

    private static String unescape(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }
}
