package io.tightbeam.transport;

/** Whether a server asks clients for a certificate. One that is presented must be trusted either way. */
public enum ClientAuth {
    /** Clients are not asked, and are anonymous. */
    NONE,
    /** Clients are asked, and may stay anonymous. */
    WANT,
    /** Clients without a certificate are refused. */
    NEED
}
