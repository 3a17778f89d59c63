package io.tightbeam.transport.internal.call;

import java.util.regex.Pattern;

/**
 * Where a server listens: {@code host:port}, {@code [ipv6]:port}, or {@code scheme:name} for other transports.
 *
 * @param port 0 unless the scheme is TCP
 */
public record Address(String scheme, String host, int port) {
    public static final String TCP = "tcp";
    public static final String IN_PROCESS = "inprocess";

    /** The address of a server that does not listen. Its text is empty. */
    public static final Address NONE = new Address("", "", 0);

    private static final Pattern LOOPBACK =
            Pattern.compile("localhost|127(\\.\\d{1,3}){3}|::1|(0{1,4}:){7}0{0,3}1", Pattern.CASE_INSENSITIVE);

    public boolean isTcp() {
        return scheme.equals(TCP);
    }

    /** Returns whether traffic plainly stays on this machine, judged without a name lookup. */
    public boolean isLocal() {
        return !isTcp() || LOOPBACK.matcher(host).matches();
    }

    public Address withPort(int other) {
        return new Address(scheme, host, other);
    }

    @Override
    public String toString() {
        if (!isTcp()) {
            return equals(NONE) ? "" : scheme + ":" + host;
        }
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
