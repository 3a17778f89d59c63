package io.tightbeam.transport.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.netty.NettyTransport;
import io.tightbeam.transport.internal.spi.Transport;
import io.tightbeam.transport.internal.spi.TransportProvider;
import java.util.HashMap;
import java.util.Map;
import java.util.ServiceLoader;

/** The transport for each address scheme. */
public final class Transports {
    private static final Map<String, Transport> BY_SCHEME = load();

    private Transports() {}

    private static Map<String, Transport> load() {
        Map<String, Transport> all = new HashMap<>(
                Map.of(Address.TCP, NettyTransport.tcp(), Address.IN_PROCESS, NettyTransport.inProcess()));
        ServiceLoader.load(TransportProvider.class, Transports.class.getClassLoader())
                .forEach(provided -> all.putIfAbsent(provided.scheme(), provided));
        return Map.copyOf(all);
    }

    static boolean hasScheme(String scheme) {
        return !scheme.equals(Address.TCP) && BY_SCHEME.containsKey(scheme);
    }

    public static Transport of(Address address) {
        return requireNonNull(BY_SCHEME.get(address.scheme()), address.scheme());
    }
}
