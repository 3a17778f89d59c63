package io.tightbeam.hive;

import java.util.Optional;

/** A live view of a hive's standing with one gateway. */
public interface GatewayLink {
    /** Returns the gateway's address: one of those behind a configured name, or the name while it has none. */
    String address();

    /** Returns whether the gateway accepted the last registration. */
    boolean isRegistered();

    /** Returns why the last attempt failed, if it did. */
    Optional<String> failure();
}
