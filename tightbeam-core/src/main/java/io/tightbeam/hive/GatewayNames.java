package io.tightbeam.hive;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The gateways that a hive is to register with: those configured, and those discovered at present. Not thread-safe. */
final class GatewayNames {
    private static final ThrottledLog LOG = new ThrottledLog(Hive.class);
    private static final int MAX_DISCOVERED = 256;

    private final List<Address> configured;
    private final Supplier<? extends Collection<String>> discovery;
    private @Nullable List<String> last;

    GatewayNames(List<Address> configured, @Nullable Supplier<? extends Collection<String>> discovery) {
        this.configured = List.copyOf(configured);
        this.discovery = discovery != null ? discovery : List::of;
    }

    /** Returns all of them the first time, and whenever they differ from the last. A failing source changes nothing. */
    Optional<Set<Address>> ifChanged() {
        List<String> found;
        try {
            found = List.copyOf(discovery.get().stream().limit(MAX_DISCOVERED).toList());
        } catch (RuntimeException e) {
            LOG.warn().setCause(e).log("The discovery of gateways failed");
            found = last != null ? last : List.of();
        }
        if (found.equals(last)) {
            return Optional.empty();
        }
        last = found;
        Set<Address> all = new LinkedHashSet<>(configured);
        for (String address : found) {
            try {
                all.add(Addresses.parseAll(address).get(0));
            } catch (IllegalArgumentException e) {
                LOG.warn().log("Passing over a discovered gateway: {}", PeerText.clean(String.valueOf(e.getMessage())));
            }
        }
        return Optional.of(all);
    }
}
