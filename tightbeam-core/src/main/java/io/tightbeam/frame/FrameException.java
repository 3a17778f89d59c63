package io.tightbeam.frame;

/** A frame decoded, but cannot be accepted. The message never holds keys or payload. */
public final class FrameException extends RuntimeException {
    /** Why a frame was refused. Later releases may add constants. */
    public enum Fault {
        /** A field that the message type demands is missing. */
        ABSENT,
        /** A field uses an algorithm that is unknown or not allowed. */
        WRONG_ALGORITHM,
        /** The frame integrity digest does not match the version and metadata. */
        FRAME_MISMATCH,
        /** The message integrity digest does not match the message. */
        MESSAGE_MISMATCH,
        /** The message is encrypted and could not be decrypted. */
        UNDECRYPTABLE,
        /** The compressed message is damaged. */
        BAD_COMPRESSION,
        /** The message is larger than the limit. */
        TOO_LARGE,
        /** The receiver has no room for the frame at present; it may have later. */
        NO_ROOM,
        /** The message is not an encoding of the expected type. */
        MALFORMED_MESSAGE,
        /** The frame's lifetime has passed. */
        EXPIRED,
        /** The order is not above that of an earlier frame with the same id. */
        OUT_OF_ORDER
    }

    private final Fault fault;

    /** Creates an exception; {@code message} may be shown to the frame's sender. */
    public FrameException(Fault fault, String message) {
        super(message);
        this.fault = fault;
    }

    /** Returns why the frame was refused. */
    public Fault fault() {
        return fault;
    }
}
