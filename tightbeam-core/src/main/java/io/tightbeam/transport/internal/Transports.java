package io.tightbeam.transport.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.transport.internal.netty.NettyTransport;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The transport for each address scheme. */
public final class Transports {
    private static final Map<String, Transport> BY_SCHEME = new ConcurrentHashMap<>(
            Map.of(Address.TCP, NettyTransport.tcp(), Address.IN_PROCESS, NettyTransport.inProcess()));

    private Transports() {}

    static boolean hasScheme(String scheme) {
        return !scheme.equals(Address.TCP) && BY_SCHEME.containsKey(scheme);
    }

    public static Transport of(Address address) {
        return requireNonNull(BY_SCHEME.get(address.scheme()), address.scheme());
    }
}
