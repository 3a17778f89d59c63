package io.tightbeam.transport.internal;

import io.tightbeam.transport.internal.call.Address;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads addresses. Which schemes they may have depends on the transports on the class path. */
public final class Addresses {
    private static final Pattern HOST_AND_PORT =
            Pattern.compile("(?:\\[([0-9A-Fa-f.]*:[0-9A-Fa-f:.]*(?:%[\\w.-]+)?)]|([\\w.-]+)):(\\d{1,5})");
    private static final Pattern NAMED = Pattern.compile("([a-z]+):([\\w.-]+(?:@\\w+)?)");

    private Addresses() {}

    public static Address parse(String text) {
        Matcher named = NAMED.matcher(text.strip());
        // 'speed:7420' stays a host and a port, even when a module adds the scheme 'speed'.
        if (named.matches()
                && Transports.hasScheme(named.group(1))
                && (named.group(1).equals(Address.IN_PROCESS) || !named.group(2).matches("\\d+"))) {
            return new Address(named.group(1), named.group(2), 0);
        }
        Matcher tcp = HOST_AND_PORT.matcher(text.strip());
        if (!tcp.matches() || Integer.parseInt(tcp.group(3)) > 65_535) {
            throw new IllegalArgumentException(
                    "Address '" + text + "' must be host:port, [ipv6]:port or inprocess:name, with a port up to 65535");
        }
        return new Address(Address.TCP, tcp.group(tcp.group(1) != null ? 1 : 2), Integer.parseInt(tcp.group(3)));
    }

    /** Parses one or more addresses to dial, separated by commas, all of one transport. */
    public static List<Address> parseAll(String text) {
        List<Address> all =
                Arrays.stream(text.split(",", -1)).map(Addresses::parse).toList();
        for (Address address : all) {
            if (!address.scheme().equals(all.get(0).scheme())) {
                throw new IllegalArgumentException("Addresses '" + text + "' must all use one transport");
            }
            if (address.isTcp() && address.port() == 0) {
                throw new IllegalArgumentException("Address '" + address + "' needs the port that its server is on");
            }
        }
        return all;
    }
}
