package io.tightbeam.transport.internal.handshake;

import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One end of one handshake. It is called off the event loop, one step at a time, and throws to fail. */
public interface Handshaker {
    /** The most bytes of one handshake message. */
    int MAX_MESSAGE = 16 * 1024;

    /** Records to send, if any, and the connection's terms once the handshake is complete. */
    record Step(byte @Nullable [] output, @Nullable ConnectionParameters parameters) {
        public static final Step WAIT = new Step(null, null);

        public static Step send(byte[] output) {
            return new Step(output, null);
        }
    }

    /** Returns whether this end does anything before it has received a message. */
    boolean opens();

    /** Takes the first step of an end that {@link #opens()}. */
    default Step start() {
        return Step.WAIT;
    }

    /** Has the labels of the steps inside this handshake told to {@code listener}, on whichever thread takes them. */
    default void narrate(Consumer<String> listener) {}

    /** Takes one whole WireEnvelope. */
    Step receive(byte[] record);

    /** Returns the record that tells the peer of a failure, if this protocol has one. Any thread. */
    default byte @Nullable [] alert(HandshakeException.Failure failure) {
        return null;
    }
}
