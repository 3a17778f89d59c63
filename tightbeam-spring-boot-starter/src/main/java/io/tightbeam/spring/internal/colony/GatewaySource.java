package io.tightbeam.spring.internal.colony;

import java.util.Collection;

/** A bean through which an extension tells a hive of gateways that no property names. */
@FunctionalInterface
public interface GatewaySource {
    /** Returns their addresses at present. Never blocks. */
    Collection<String> gateways();
}
