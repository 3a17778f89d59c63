package io.tightbeam.semp.trust;

/** How an allowlisted certificate stands at one moment. */
public interface PeerStanding {
    /** Returns its name in the allowlist. */
    String name();

    /** Returns its SHA-512, in lower-case hex. */
    String fingerprint();

    /** Returns what it may call. */
    Permissions permissions();

    /** Returns its failures, less the successes that followed them. */
    int suspicion();

    /** Returns whether it is refused until an operator resets it. */
    boolean isQuarantined();
}
