package io.tightbeam.transport;

import io.tightbeam.internal.util.Checks;
import java.time.Duration;

/** The sizes and times that bound each connection. Immutable; the {@code with} methods return changed copies. */
public final class Limits {
    private static final int KIB = 1024;
    private static final int MIB = 1024 * KIB;

    /** Room beside the largest message for a full matrix, a certificate chain and the other fields. */
    private static final int FRAME_OVERHEAD = 192 * KIB;

    private static final Limits DEFAULTS = new Limits();

    private int maxMessageSize = 16 * MIB;
    private int maxCleartextEnvelope = 128 * KIB;
    private int maxEncryptedEnvelope = 256 * KIB;
    private long maxConnectionMemory = 64L * MIB;
    private Duration keepAlive = Duration.ofSeconds(10);
    private Duration keepAliveTimeout = Duration.ofSeconds(10);
    private Duration stallTimeout = Duration.ofSeconds(30);

    private Duration handshakeTimeout = Duration.ofSeconds(10);
    private int maxHandshakes = 1024;

    private Limits() {}

    /** Returns the defaults, which each accessor states. */
    public static Limits defaults() {
        return DEFAULTS;
    }

    /** Returns the most bytes a message may have, before and after inflating: 16 MiB. */
    public int maxMessageSize() {
        return maxMessageSize;
    }

    /** Returns the most bytes a whole frame may have: the message limit and 192 KiB for the other fields. */
    public int maxFrameSize() {
        return maxMessageSize + FRAME_OVERHEAD;
    }

    /** Returns the most bytes of one cleartext envelope, which bounds single-flight calls: 128 KiB. */
    public int maxCleartextEnvelope() {
        return maxCleartextEnvelope;
    }

    /** Returns the most bytes of one encrypted envelope: 256 KiB. */
    public int maxEncryptedEnvelope() {
        return maxEncryptedEnvelope;
    }

    /** Returns how many bytes one connection may hold before calls on it get {@code busy}: 64 MiB, or two frames. */
    public long maxConnectionMemory() {
        return Math.max(maxConnectionMemory, 2L * maxFrameSize());
    }

    /** Returns how long a multiplexed connection may be silent before it is pinged: 10 seconds. */
    public Duration keepAlive() {
        return keepAlive;
    }

    /** Returns how long a ping may go unanswered before the connection is closed: 10 seconds. */
    public Duration keepAliveTimeout() {
        return keepAliveTimeout;
    }

    /** Returns how long a peer may take over one envelope, leave a frame unfinished, or not read: 30 seconds. */
    public Duration stallTimeout() {
        return stallTimeout;
    }

    /** Returns how long a whole handshake may take: 10 seconds. */
    public Duration handshakeTimeout() {
        return handshakeTimeout;
    }

    /** Returns how many handshakes a server or client may have in progress: 1,024. */
    public int maxHandshakes() {
        return maxHandshakes;
    }

    /** Sets {@link #maxMessageSize()}, from 1 byte to 1 GiB. */
    public Limits withMaxMessageSize(int bytes) {
        Limits copy = copy();
        copy.maxMessageSize = Checks.range("maxMessageSize", bytes, 1, 1024 * MIB);
        return copy;
    }

    /** Sets {@link #maxCleartextEnvelope()}, from 32 KiB to 64 MiB. */
    public Limits withMaxCleartextEnvelope(int bytes) {
        Limits copy = copy();
        copy.maxCleartextEnvelope = Checks.range("maxCleartextEnvelope", bytes, 32 * KIB, 64 * MIB);
        return copy;
    }

    /** Sets {@link #maxEncryptedEnvelope()}, from 128 KiB to 64 MiB. */
    public Limits withMaxEncryptedEnvelope(int bytes) {
        Limits copy = copy();
        copy.maxEncryptedEnvelope = Checks.range("maxEncryptedEnvelope", bytes, 128 * KIB, 64 * MIB);
        return copy;
    }

    /** Sets {@link #maxConnectionMemory()}. */
    public Limits withMaxConnectionMemory(long bytes) {
        Limits copy = copy();
        copy.maxConnectionMemory = Checks.positive("maxConnectionMemory", bytes);
        return copy;
    }

    /** Sets {@link #keepAlive()}. */
    public Limits withKeepAlive(Duration interval) {
        Limits copy = copy();
        copy.keepAlive = Checks.positive("keepAlive", interval);
        return copy;
    }

    /** Sets {@link #keepAliveTimeout()}. */
    public Limits withKeepAliveTimeout(Duration timeout) {
        Limits copy = copy();
        copy.keepAliveTimeout = Checks.positive("keepAliveTimeout", timeout);
        return copy;
    }

    /** Sets {@link #stallTimeout()}. */
    public Limits withStallTimeout(Duration timeout) {
        Limits copy = copy();
        copy.stallTimeout = Checks.positive("stallTimeout", timeout);
        return copy;
    }

    /** Sets {@link #handshakeTimeout()}. */
    public Limits withHandshakeTimeout(Duration timeout) {
        Limits copy = copy();
        copy.handshakeTimeout = Checks.positive("handshakeTimeout", timeout);
        return copy;
    }

    /** Sets {@link #maxHandshakes()}, from 1 to 16,384. */
    public Limits withMaxHandshakes(int handshakes) {
        Limits copy = copy();
        copy.maxHandshakes = Checks.range("maxHandshakes", handshakes, 1, 16_384);
        return copy;
    }

    private Limits copy() {
        Limits copy = new Limits();
        copy.maxMessageSize = maxMessageSize;
        copy.maxCleartextEnvelope = maxCleartextEnvelope;
        copy.maxEncryptedEnvelope = maxEncryptedEnvelope;
        copy.maxConnectionMemory = maxConnectionMemory;
        copy.keepAlive = keepAlive;
        copy.keepAliveTimeout = keepAliveTimeout;
        copy.stallTimeout = stallTimeout;
        copy.handshakeTimeout = handshakeTimeout;
        copy.maxHandshakes = maxHandshakes;
        return copy;
    }
}
