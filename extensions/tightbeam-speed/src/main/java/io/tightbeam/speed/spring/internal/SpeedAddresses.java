package io.tightbeam.speed.spring.internal;

import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.internal.transport.SpeedTransport;
import io.tightbeam.spring.internal.AddressBinder;
import org.springframework.beans.factory.ObjectProvider;

/** Ties each {@code speed:} address in this context's properties to this context's node. */
public record SpeedAddresses(ObjectProvider<SpeedNode> nodes) implements AddressBinder {
    private static final String PREFIX = SpeedTransport.SCHEME + ":";

    @Override
    public String bind(String address) {
        // A host may be called speed too, and a node's name never begins with a digit.
        if (!address.matches(PREFIX + "\\D.*")) {
            return address;
        }
        SpeedNode node = nodes.getIfAvailable();
        if (node == null) {
            throw new IllegalArgumentException(
                    "'" + address + "' needs a SPEED node; set tightbeam.speed.node, .directory and .key");
        }
        return node.addressOf(address.substring(PREFIX.length()));
    }
}
