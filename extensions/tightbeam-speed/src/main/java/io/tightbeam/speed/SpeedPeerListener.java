package io.tightbeam.speed;

/** Told of other nodes coming and going, in order and on a thread of its own. A restart is a leave and then a join. */
public interface SpeedPeerListener {
    /** A node is online. Those already there when this node starts are reported too. */
    default void onJoin(SpeedPeer peer) {}

    /** A node has closed or died, or its lease has run out. */
    default void onLeave(SpeedPeer peer) {}
}
