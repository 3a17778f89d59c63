package io.tightbeam.semp.tempus;

/** A peer whose token is current. That it is alive, and at that address, is hearsay until it is called. */
public interface TempusPeer {
    /** Returns the SHA-512 of its public key, in lower-case hex. */
    String id();

    /** Returns the type that its token gives it. */
    PeerType type();

    /** Returns where it takes TEMPUS connections, as {@code host:port}. */
    String address();
}
