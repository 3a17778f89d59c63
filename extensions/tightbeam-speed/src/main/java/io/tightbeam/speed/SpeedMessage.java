package io.tightbeam.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Optional;

/** A message or an event that has arrived. Later releases may add methods. */
public interface SpeedMessage {
    /** Returns the sending node's name. */
    String sender();

    /**
     * Returns its place among the sender's messages to this node. One that is delivered again has the same number and
     * time. Numbers start again if the directory is lost, as one on tmpfs is at each boot.
     */
    long sequence();

    /** Returns when it was sent. */
    Instant sentAt();

    /** Returns the topic of an event, and nothing for a message. */
    Optional<String> topic();

    /** Returns the content, in an array that is the listener's to keep. */
    byte[] bytes();

    /** Returns the content read as UTF-8. */
    default String text() {
        return new String(bytes(), UTF_8);
    }
}
