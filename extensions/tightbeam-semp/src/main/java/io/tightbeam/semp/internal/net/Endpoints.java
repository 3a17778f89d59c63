package io.tightbeam.semp.internal.net;

import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;

/** Reads {@code host:port}, the only kind of address that SEMP has. */
public final class Endpoints {
    private Endpoints() {}

    /** Reads an address to listen on, where port 0 picks a free one. */
    public static Address toBind(String text) {
        Address address = Addresses.parse(text);
        if (!address.isTcp()) {
            throw new IllegalArgumentException("Address '" + text + "' must be host:port or [ipv6]:port");
        }
        return address;
    }

    public static Address toDial(String text) {
        Address address = toBind(text);
        if (address.port() == 0 || isWildcard(address)) {
            throw new IllegalArgumentException(
                    "Address '" + text + "' must name the host and the port that a node is on");
        }
        return address;
    }

    /** Reads an address to dial that may leave out its port. */
    public static Address toDial(String text, int defaultPort) {
        String given = text.strip();
        if (given.matches("(\\[.*]|[^:]*):\\d+")) {
            return toDial(given);
        }
        return toDial((given.contains(":") && !given.startsWith("[") ? "[" + given + "]" : given) + ":" + defaultPort);
    }

    public static boolean isWildcard(Address address) {
        return address.host().matches("0\\.0\\.0\\.0|[0:]+");
    }
}
