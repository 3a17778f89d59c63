package io.tightbeam.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.DerWriter;
import io.tightbeam.frame.internal.Demands;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.MessageType;
import io.tightbeam.frame.internal.Slice;
import java.time.Clock;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds frames. Only the message is required.
 *
 * <p>A builder may be reused; each {@link #build()} draws a fresh default id and order. Whatever the message's type
 * demands through {@link Beamable} is applied without being asked for.
 */
public final class FrameBuilder {
    private static final int MIN_SALT_LENGTH = 16;

    private FrameDialect dialect;
    private Clock clock;
    private @Nullable Version version;
    private byte @Nullable [] id;
    private boolean hasOrder;
    private long order;
    private @Nullable Object message;
    private @Nullable MessageType<Object> type;
    private @Nullable Compression compression;
    private DigestAlgorithm digest = DigestAlgorithm.SHA3_256;
    private boolean messageIntegrity;
    private byte @Nullable [] salt;
    private boolean frameIntegrity;
    private @Nullable Priority priority;
    private @Nullable Long lifetime;
    private @Nullable Frame previous;
    private @Nullable DigestInfo previousDigest;
    private @Nullable Matrix matrix;

    FrameBuilder(FrameDialect dialect, Clock clock) {
        this.dialect = dialect;
        this.clock = clock;
    }

    /**
     * Sets the message. An alternative of a {@code @Beamable} sealed interface is encoded as that CHOICE.
     *
     * @throws IllegalArgumentException if the message's type cannot be mapped to DER
     */
    public FrameBuilder message(Object message) {
        return typed(MessageType.ofValue(message), message);
    }

    /** Sets the message and the type to encode it as. */
    public <T> FrameBuilder message(Class<T> type, T message) {
        return typed(MessageType.of(type), message);
    }

    /** Sets a message that is already encoded, or is not DER at all. The bytes are copied. */
    public FrameBuilder messageBytes(byte[] message) {
        this.message = Slice.of(message.clone());
        this.type = null;
        return this;
    }

    /** Fixes the version. By default it is the lowest that allows the fields set. */
    public FrameBuilder version(Version version) {
        this.version = requireNonNull(version, "version");
        return this;
    }

    /** Sets the id; frames that share one form a sequence. By default each frame has its own. */
    public FrameBuilder id(byte[] id) {
        this.id = id.clone();
        return this;
    }

    /** Sets the id to the UTF-8 of {@code id}. */
    public FrameBuilder id(String id) {
        return id(id.getBytes(UTF_8));
    }

    /**
     * Sets the order, read as unsigned. By default it is the Unix time in milliseconds, raised where needed to lie above
     * that of the previous frame and of earlier frames with this id.
     */
    public FrameBuilder order(long order) {
        this.order = order;
        this.hasOrder = true;
        return this;
    }

    /** Compresses the message. */
    public FrameBuilder compress(Compression compression) {
        this.compression = requireNonNull(compression, "compression");
        return this;
    }

    /** Sets the hash for integrity and for the link to a previous frame. The default is SHA3-256. */
    public FrameBuilder digest(DigestAlgorithm digest) {
        this.digest = requireNonNull(digest, "digest");
        return this;
    }

    /** Adds a digest of the plaintext message. */
    public FrameBuilder messageIntegrity() {
        this.messageIntegrity = true;
        this.salt = null;
        return this;
    }

    /** Adds a digest of the plaintext message that only holders of {@code salt}, at least 16 bytes, can check. */
    public FrameBuilder messageIntegrity(byte[] salt) {
        this.salt = checkedSalt(salt);
        this.messageIntegrity = true;
        return this;
    }

    /** Adds a digest of the version and metadata. */
    public FrameBuilder frameIntegrity() {
        this.frameIntegrity = true;
        return this;
    }

    /** Sets the priority. */
    public FrameBuilder priority(Priority priority) {
        this.priority = requireNonNull(priority, "priority");
        return this;
    }

    /** Sets how long after its order the frame is good, rounded up to whole seconds. */
    public FrameBuilder lifetime(Duration lifetime) {
        if (lifetime.isNegative()) {
            throw new IllegalArgumentException("lifetime is " + lifetime + " but must not be negative");
        }
        return lifetimeSeconds(lifetime.toSeconds() + (lifetime.toNanosPart() > 0 ? 1 : 0));
    }

    /** Sets the lifetime in seconds, read as unsigned. */
    public FrameBuilder lifetimeSeconds(long seconds) {
        this.lifetime = seconds;
        return this;
    }

    /** Links the frame to the one before it. */
    public FrameBuilder previousFrame(Frame previous) {
        this.previous = requireNonNull(previous, "previous");
        this.previousDigest = null;
        return this;
    }

    /** Links the frame to one of which only the digest was kept. */
    public FrameBuilder previousFrame(DigestInfo previous) {
        this.previousDigest = requireNonNull(previous, "previous");
        this.previous = null;
        return this;
    }

    /** Sets the matrix. */
    public FrameBuilder matrix(Matrix matrix) {
        this.matrix = requireNonNull(matrix, "matrix");
        return this;
    }

    /** Sets the wire dialect. The default is {@code standard}. */
    public FrameBuilder dialect(String name) {
        this.dialect = FrameDialect.named(name);
        return this;
    }

    /** Sets the clock from which the default order is read. */
    public FrameBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /**
     * Builds a frame.
     *
     * @throws IllegalStateException if there is no message, or a fixed version is too low for a field or the type
     */
    public Frame build() {
        Object body = message;
        if (body == null) {
            throw new IllegalStateException("A frame needs a message; call message or messageBytes");
        }
        Demands demands = type == null ? Demands.NONE : type.demands();
        Compression packing = compression == null && demands.compressed() ? Compression.ZSTD : compression;
        boolean digested = messageIntegrity || demands.messageIntegrity();
        if (type != null && packing == null && !digested) {
            return assemble(demands, null, null, body, type.codec()::write);
        }
        Slice plain = type == null ? (Slice) body : Slice.of(type.codec().encode(body));
        DigestInfo integrity = digested ? DigestInfo.of(digest, dialect.messageDigest(digest, salt, plain)) : null;
        if (packing == null) {
            return assemble(demands, null, integrity, plain, Slice::writeTo);
        }
        Compactness marker = Compactness.of(dialect.compressionOid(packing));
        return assemble(demands, marker, integrity, Compressors.compress(packing, plain), Slice::writeTo);
    }

    private <T> Frame assemble(
            Demands demands,
            @Nullable Compactness marker,
            @Nullable DigestInfo integrity,
            T source,
            BiConsumer<T, DerWriter> body) {
        Metadata metadata = new Metadata(
                id != null ? id : Stamps.PROCESS.nextId(),
                hasOrder ? order : defaultOrder(),
                marker,
                integrity,
                null,
                priority == null && demands.prioritized() ? Priority.NORMAL : priority,
                lifetime,
                previous != null ? previous.digest(digest) : previousDigest,
                matrix);
        boolean witnessed = frameIntegrity || demands.frameIntegrity();
        Field newest = metadata.newestField();
        Version chosen = chooseVersion(newest == null && witnessed ? FrameFormat.INTEGRITY : newest, demands);
        DigestInfo witness =
                witnessed ? DigestInfo.of(digest, FrameFormat.headerDigest(digest, dialect, chosen, metadata)) : null;
        return FrameFormat.write(dialect, chosen, metadata, source, body, witness, null);
    }

    private long defaultOrder() {
        long next =
                id == null ? Stamps.PROCESS.nextOrder(clock.millis()) : Stamps.PROCESS.nextOrder(clock.millis(), id);
        if (previous == null || Long.compareUnsigned(next, previous.order()) > 0) {
            return next;
        }
        if (previous.order() == -1) {
            throw new IllegalStateException("The previous frame has the highest order there is");
        }
        return previous.order() + 1;
    }

    private Version chooseVersion(@Nullable Field newest, Demands demands) {
        Version least = demands.minVersion();
        if (version == null) {
            return newest != null && least.isBelow(newest.since()) ? newest.since() : least;
        }
        if (newest != null && version.isBelow(newest.since())) {
            throw new IllegalStateException(newest.tooNewFor(version));
        }
        if (version.isBelow(least)) {
            throw new IllegalStateException("The frame is " + version + " but its message type demands " + least);
        }
        return version;
    }

    @SuppressWarnings("unchecked")
    <T> FrameBuilder typed(MessageType<T> type, T message) {
        this.message = requireNonNull(message, "message");
        this.type = (MessageType<Object>) type;
        return this;
    }

    FrameBuilder answering(Frame request) {
        this.id = request.metadata.id();
        return order(clock.millis());
    }

    static byte[] checkedSalt(byte[] salt) {
        if (salt.length < MIN_SALT_LENGTH) {
            throw new IllegalArgumentException(
                    "The salt has " + salt.length + " bytes but needs at least " + MIN_SALT_LENGTH);
        }
        return salt.clone();
    }
}
