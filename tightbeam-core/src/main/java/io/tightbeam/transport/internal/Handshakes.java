package io.tightbeam.transport.internal;

import org.jspecify.annotations.Nullable;

/** Which protection a connection gets. */
public final class Handshakes {
    public static final String NONE = "none";

    private Handshakes() {}

    /** Throws unless cleartext to or on {@code address} is local or was asked for by name. */
    public static void check(@Nullable String handshake, Address address) {
        if (handshake != null && !handshake.equals(NONE)) {
            throw new IllegalArgumentException("Handshake '" + handshake + "' is not one of: none");
        }
        if (handshake == null && !address.isLocal()) {
            throw new IllegalStateException("Address " + address
                    + " is not loopback, so calls would cross the network in cleartext; set handshake to 'none' to"
                    + " allow that");
        }
    }
}
