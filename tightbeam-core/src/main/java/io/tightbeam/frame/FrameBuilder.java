package io.tightbeam.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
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
    private Demands untypedDemands = Demands.NONE;
    private @Nullable Compression compression;
    private @Nullable DigestAlgorithm digest;
    private boolean messageIntegrity;
    private byte @Nullable [] salt;
    private boolean frameIntegrity;
    private @Nullable Priority priority;
    private @Nullable Long lifetime;
    private @Nullable Frame previous;
    private @Nullable DigestInfo previousDigest;
    private @Nullable Matrix matrix;

    private @Nullable FrameKeys keys;
    private @Nullable Sealing sealing;

    FrameBuilder(FrameDialect dialect, Clock clock, @Nullable FrameKeys keys) {
        this.keys = keys;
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

    /** Sets the hash for integrity and for the link to a previous frame. The default is the profile's. */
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

    /** Takes the profile, the identity and any integrity salt from {@code security}. */
    public FrameBuilder security(Security security) {
        requireNonNull(security, "security");
        this.keys = keys == null ? () -> security : keys.with(security);
        return this;
    }

    /** Sets the algorithms. By default they are the security's, or else those that go with the signing key. */
    public FrameBuilder profile(Profile profile) {
        sealing().profile = requireNonNull(profile, "profile");
        return this;
    }

    /** Signs with the identity of the client, server or {@link #security} that this builder has. */
    public FrameBuilder sign() {
        sealing().sign = true;
        return this;
    }

    /** Signs with {@code identity}. */
    public FrameBuilder sign(Identity identity) {
        sealing().identity = requireNonNull(identity, "identity");
        return sign();
    }

    /** Encrypts: on a client's builder for its recipient or shared key, and on a reply's for the request's sender. */
    public FrameBuilder encrypt() {
        sealing().encrypt = true;
        return this;
    }

    /** Encrypts to the holder of {@code recipient}'s key. The certificate is taken on trust. */
    public FrameBuilder encryptTo(X509Certificate recipient) {
        Certificates.checkRecipient(recipient);
        sealing().key = new EncryptionKey.Recipient(recipient);
        return encrypt();
    }

    /** Encrypts for the holders of {@code key}. */
    public FrameBuilder encryptWith(SharedKey key) {
        sealing().key = new EncryptionKey.Shared(requireNonNull(key, "key"));
        return encrypt();
    }

    /** Has the signature and encryption name the one servlet that may take this frame. Typed clients do this. */
    public FrameBuilder forServlet(String servlet) {
        sealing().servlet = requireNonNull(servlet, "servlet");
        return this;
    }

    /** Has the signature and encryption name the request that this frame answers. A reply's builder does this. */
    public FrameBuilder inReplyTo(Frame request) {
        sealing().request = requireNonNull(request, "request");
        return this;
    }

    /** Has the signature carry the identity's key-agreement certificate, if it has one. Confidential frames do. */
    public FrameBuilder confidentialReply() {
        sealing().confidentialReply = true;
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
     * @throws IllegalStateException if there is no message, a fixed version is too low for a field or the type, or the
     *     signing key cannot be reached
     * @throws CredentialException if the frame is to be signed or encrypted and there is no fitting key
     */
    public Frame build() {
        FrameDraft draft = draft();
        return draft.isPlain() ? writePlain(draft) : draft.seal(plaintext());
    }

    /**
     * Builds a frame without waiting for a key. The message is encoded on this thread, and the builder may then be used
     * again. Compressing, encrypting and signing run on {@code executor}.
     *
     * <p>It throws if there is no message or no fitting key, or the message cannot be encoded. Whatever else {@link #build()}
     * would throw, such as for a key that cannot be reached, may fail the future instead.
     */
    public CompletableFuture<Frame> buildAsync(Executor executor) {
        FrameDraft draft = draft();
        return draft.isPlain()
                ? CompletableFuture.completedFuture(writePlain(draft))
                : draft.sealAsync(plaintext(), executor);
    }

    private Frame writePlain(FrameDraft draft) {
        Object body = requireNonNull(message);
        return body instanceof Slice encoded
                ? draft.seal(encoded)
                : draft.write(requireNonNull(type).codec(), body);
    }

    private Slice plaintext() {
        Object body = requireNonNull(message);
        return body instanceof Slice encoded
                ? encoded
                : Slice.of(requireNonNull(type).codec().encode(body));
    }

    FrameBuilder control(Control control) {
        sealing().control = control;
        return messageBytes(new byte[0]).sign();
    }

    void encodeMessage() {
        message = plaintext();
    }

    byte @Nullable [] chosenId() {
        return id;
    }

    private FrameDraft draft() {
        if (message == null) {
            throw new IllegalStateException("A frame needs a message; call message or messageBytes");
        }
        Demands demands = type == null ? untypedDemands : type.demands();
        Sealing.Plan plan = sealing == null && !demands.needsKeys()
                ? null
                : sealing().plan(keys, demands, type == null ? "The message" : type.name());
        Security security = keys != null ? keys.security() : Security.none();
        FrameDraft draft = new FrameDraft(dialect, demands, plan, security.profile(), digest);
        draft.id = id != null ? id : FrameIds.PROCESS.nextId();
        draft.order = hasOrder ? order : defaultOrder();
        draft.priority = priority == null && demands.prioritized() ? Priority.NORMAL : priority;
        draft.lifetime = lifetime;
        draft.previousFrame = previous != null ? previous.digest(draft.digest) : previousDigest;
        draft.matrix = matrix;
        draft.version = version;
        draft.frameIntegrity = frameIntegrity || demands.frameIntegrity();
        draft.confidentialReply = sealing != null && sealing.confidentialReply;
        draft.packing = compression == null && demands.compressed() ? Compression.ZSTD : compression;
        draft.digested = messageIntegrity || demands.messageIntegrity();
        if (draft.digested) {
            draft.salt = salt != null
                    ? salt
                    : security.integritySalt().map(SharedKey::insecureBytes).orElse(null);
        }
        return draft;
    }

    private Sealing sealing() {
        if (sealing == null) {
            sealing = new Sealing();
        }
        return sealing;
    }

    private long defaultOrder() {
        long next = id == null
                ? FrameIds.PROCESS.nextOrder(clock.millis())
                : FrameIds.PROCESS.nextOrder(clock.millis(), id);
        if (previous == null || Long.compareUnsigned(next, previous.order()) > 0) {
            return next;
        }
        if (previous.order() == -1) {
            throw new IllegalStateException("The previous frame has the highest order there is");
        }
        return previous.order() + 1;
    }

    @SuppressWarnings("unchecked")
    <T> FrameBuilder typed(MessageType<T> type, T message) {
        this.message = requireNonNull(message, "message");
        this.type = (MessageType<Object>) type;
        return this;
    }

    void demand(Demands demands) {
        this.untypedDemands = demands;
    }

    FrameBuilder answering(Frame request) {
        this.id = request.id();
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
