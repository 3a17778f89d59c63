package io.tightbeam.frame;

/** Which fields a frame may carry. Each version allows everything that the one before it does. */
public enum Version {
    /** Id, order, compression and the message. */
    V0,
    /** Adds message integrity, frame integrity, encryption and a signature. */
    V1,
    /** Adds priority, lifetime and the link to a previous frame. */
    V2,
    /** Adds the matrix. */
    V3;

    boolean isBelow(Version other) {
        return compareTo(other) < 0;
    }
}
