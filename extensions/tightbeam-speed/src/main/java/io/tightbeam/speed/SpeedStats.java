package io.tightbeam.speed;

/** A live view of a node's counts, which start at zero when it is built. Later releases may add methods. */
public interface SpeedStats {
    /** Returns how many messages and events it has put in inboxes. */
    long sent();

    /** Returns how many messages and events its listener has handled. */
    long delivered();

    /** Returns how many envelopes its inbox held when last listed. */
    long backlog();

    /** Returns how many files it has set aside for {@code reason}. */
    long setAside(SetAsideReason reason);
}
