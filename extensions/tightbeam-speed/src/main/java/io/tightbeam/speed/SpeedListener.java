package io.tightbeam.speed;

/** Takes a node's messages and events: one at a time and in order from each sender, and from several senders at once. */
@FunctionalInterface
public interface SpeedListener {
    /**
     * Handles a message, which stays in the inbox until this returns. It may block, send and call.
     *
     * @throws Exception to get the message again after a pause, until the node's attempts are used up
     */
    void onMessage(SpeedMessage message) throws Exception;
}
