package io.tightbeam.apsl;

/**
 * What a {@link CodecPlugin} reads from. If too little has come, a read throws an exception that the plug-in must let
 * through; it is called again from the start once there is more.
 */
public interface BitInput {
    /** Reads {@code length} bits. */
    Bits read(int length);

    /** Reads all that is left of the bits that a {@code DoubleCodec} has unwrapped. Anywhere else it fails the message. */
    Bits readRemaining();
}
