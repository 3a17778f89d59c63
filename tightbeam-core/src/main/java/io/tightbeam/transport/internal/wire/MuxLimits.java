package io.tightbeam.transport.internal.wire;

/**
 * What one side will receive on a multiplexed connection. Both sides clamp a peer's numbers alike.
 *
 * @param credit how many envelopes a stream may carry before the first grant
 */
public record MuxLimits(int streams, int chunkSize, int credit) {
    /** What both sides assume where nothing is negotiated. */
    public static final MuxLimits CLEARTEXT = new MuxLimits(1024, 16_384, 64);

    /** What this implementation says in a handshake. */
    public static final MuxLimits OFFERED = new MuxLimits(1024, 65_536, 32);

    public static MuxLimits clamped(long streams, long chunkSize, long credit) {
        return new MuxLimits(clamp(streams, 0, 1024), clamp(chunkSize, 1024, 65_536), clamp(credit, 1, 4096));
    }

    /** Reads {@code value} as unsigned. */
    private static int clamp(long value, int min, int max) {
        return value < 0 ? max : (int) Math.max(min, Math.min(max, value));
    }
}
