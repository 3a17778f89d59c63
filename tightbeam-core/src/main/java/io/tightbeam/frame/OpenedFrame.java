package io.tightbeam.frame;

import io.tightbeam.frame.internal.MessageType;
import io.tightbeam.frame.internal.Slice;

/** A frame whose proofs have held, with its plaintext message. */
public final class OpenedFrame {
    private final Frame frame;
    final Slice plaintext;

    OpenedFrame(Frame frame, Slice plaintext) {
        this.frame = frame;
        this.plaintext = plaintext;
    }

    /** Returns the frame as it was received. */
    public Frame frame() {
        return frame;
    }

    /** Returns a copy of the plaintext message. */
    public byte[] messageBytes() {
        return plaintext.copy();
    }

    /**
     * Decodes the message.
     *
     * @throws FrameException if the frame lacks something that {@code type} demands, or the message is not of that type
     */
    public <T> T message(Class<T> type) {
        MessageType<T> messageType = MessageType.of(type);
        messageType.checkDemands(frame);
        return messageType.decode(plaintext);
    }

    @Override
    public String toString() {
        return "Opened" + frame;
    }
}
