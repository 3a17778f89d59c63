package io.tightbeam.hive;

import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import org.jspecify.annotations.Nullable;

/** The address at which a hive tells gateways to reach it. */
final class Advertisement {
    private final Address bound;
    private final @Nullable Address fixed;
    private volatile Address last;

    Advertisement(Address bound, @Nullable String configured) {
        this.bound = bound;
        boolean wildcard = bound.isTcp() && bound.host().matches("0\\.0\\.0\\.0|[0:]+");
        this.fixed = configured != null ? configured(configured, bound.port()) : wildcard ? null : bound;
        this.last = fixed != null ? fixed : bound;
    }

    /** Reads {@code host} or {@code host:port}, where a bare IPv6 address needs no brackets. */
    static Address configured(String text, int defaultPort) {
        String given = text.strip();
        long colons = given.chars().filter(c -> c == ':').count();
        if (given.contains("]:") || colons == 1) {
            return Addresses.parseAll(given).get(0);
        }
        return Addresses.parse((colons > 1 && !given.startsWith("[") ? "[" + given + "]" : given) + ":" + defaultPort);
    }

    /** Returns the address for {@code gateway}, which is given by its IP address. */
    Address towards(Address gateway) {
        if (fixed != null) {
            return fixed;
        }
        // Connecting a datagram socket sends nothing; it only asks which interface leads there.
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(new InetSocketAddress(gateway.host(), gateway.port()));
            last = new Address(Address.TCP, probe.getLocalAddress().getHostAddress(), bound.port());
            return last;
        } catch (SocketException e) {
            throw new UncheckedIOException("No local address leads to " + gateway + "; set the advertised address", e);
        }
    }

    /** Returns the address most recently advertised. */
    Address last() {
        return last;
    }
}
