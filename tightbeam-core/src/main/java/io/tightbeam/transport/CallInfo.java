package io.tightbeam.transport;

/** What is known of a call besides its frame. */
public interface CallInfo {
    /** Returns the name of the servlet called, or empty text on a client that names none. */
    String servlet();

    /** Returns the other end. On a client that has not yet sent the call, this is the configured address. */
    Peer peer();

    /** Returns when the caller stops waiting. */
    Deadline deadline();
}
