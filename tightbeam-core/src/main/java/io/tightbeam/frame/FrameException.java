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
        /** A signature is demanded and there is none. */
        UNSIGNED,
        /** The signature is not that of this frame by the key it names. */
        BAD_SIGNATURE,
        /** The signer is unknown, or its certificate is not trusted for this. */
        UNTRUSTED_SIGNER,
        /** The frame says that it is for another servlet, or answers another request. */
        MISDIRECTED,
        /** The frame has been handled before. */
        REPLAYED,
        /** Whether the frame has been handled before could not be found out. */
        UNCHECKED,
        /** The message is encrypted for a key that is not held here. */
        NO_KEY,
        /** The message does not decrypt under the key it names. */
        UNDECRYPTABLE,
        /** The compressed message is damaged. */
        BAD_COMPRESSION,
        /** The message is larger than the limit. */
        TOO_LARGE,
        /** The receiver has no room for the frame at present; it may have later. */
        NO_ROOM,
        /** The message is not an encoding of the expected type. */
        MALFORMED_MESSAGE,
        /** The frame's lifetime has passed, or its order is too far from the present. */
        EXPIRED,
        /** The order is not above that of an earlier frame with the same id. */
        OUT_OF_ORDER,
        /** The receiver's own private key cannot be reached at present. The frame may be sound. */
        KEY_UNAVAILABLE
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
