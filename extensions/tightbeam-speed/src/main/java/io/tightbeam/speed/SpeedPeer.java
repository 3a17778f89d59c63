package io.tightbeam.speed;

import java.time.Instant;
import java.util.Set;

/** A node as the registry shows it. Later releases may add methods. */
public interface SpeedPeer {
    /** Returns its name. */
    String name();

    /** Returns the groups that it says it is in. They have no bearing on routing or access. */
    Set<String> groups();

    /** Returns the nodes that it takes messages and calls from. */
    Set<String> allowed();

    /** Returns its process id, as its own container sees it. */
    long pid();

    /** Returns when it joined. */
    Instant startedAt();
}
