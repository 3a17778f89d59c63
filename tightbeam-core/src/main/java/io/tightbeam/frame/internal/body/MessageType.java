package io.tightbeam.frame.internal.body;

import io.tightbeam.der.Codec;
import io.tightbeam.der.Codecs;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.DerivedCodec;
import io.tightbeam.der.internal.Footprint;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shapes;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.internal.util.MemoryLease;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A Java type as a message: how it is encoded and what it demands of its frames. */
public record MessageType<T>(Type type, String name, Codec<T> codec, Demands demands) {
    /** A message this short cannot become more than a few tens of kilobytes. */
    public static final int MAX_UNCOUNTED = 512;

    private static final ClassValue<MessageType<?>> DECLARED = new ClassValue<>() {
        @Override
        protected MessageType<?> computeValue(Class<?> type) {
            return derive(type);
        }
    };

    private static final ClassValue<MessageType<?>> OF_VALUE = new ClassValue<>() {
        @Override
        protected MessageType<?> computeValue(Class<?> type) {
            return DECLARED.get(ByteBuffer.class.isAssignableFrom(type) ? ByteBuffer.class : choiceOf(type));
        }
    };

    @SuppressWarnings("unchecked")
    public static <T> MessageType<T> of(Class<T> type) {
        return (MessageType<T>) DECLARED.get(type);
    }

    /** Returns a generic type such as {@code List<Entry>} as a message. It is derived anew each time, so keep it. */
    public static MessageType<?> of(Type type) {
        return type instanceof Class<?> plain ? DECLARED.get(plain) : derive(type);
    }

    /** Like {@link #of(Type)}, with further codecs. */
    public static MessageType<?> of(Type type, Codecs codecs) {
        return of(type);
    }

    /** Returns this type with {@code more} demanded of its frames too. */
    public MessageType<T> demanding(Demands more) {
        return new MessageType<>(type, name, codec, demands.plus(more, name));
    }

    /** Returns how the type is encoded. Plain bytes have no schema. */
    public Schema schema() {
        return Shapes.of((Class<?>) type);
    }

    /** Returns the type under which {@code value} travels: its {@code @Beamable} sealed interface, if it has one. */
    @SuppressWarnings("unchecked")
    public static MessageType<Object> ofValue(Object value) {
        return (MessageType<Object>)
                OF_VALUE.get(value instanceof Enum<?> e ? e.getDeclaringClass() : value.getClass());
    }

    /** Returns the class of {@link #ofValue}. */
    public static Class<?> classOf(Object value) {
        return (Class<?>) ofValue(value).type();
    }

    private static <T> MessageType<T> derive(Type type) {
        if (type == ByteBuffer.class) {
            return new MessageType<>(type, "ByteBuffer", new Verbatim<>(), Demands.NONE);
        }
        DerivedCodec<T> codec = DerivedCodec.of(type);
        return new MessageType<>(type, codec.name(), codec, Demands.of(codec.name(), codec.classes()));
    }

    /** Returns whether {@code type}, which is null for raw frames, demands a signature. */
    public static boolean isSigned(@Nullable MessageType<?> type) {
        return type != null && type.demands.nonRepudiable();
    }

    /** Returns whether the type demands nothing of its frames. */
    public boolean isPlain() {
        return demands.equals(Demands.NONE);
    }

    /** Returns whether this is {@link ByteBuffer}, which stands for bytes as they are. */
    public boolean isBytes() {
        return type == ByteBuffer.class;
    }

    private static Class<?> choiceOf(Class<?> type) {
        List<Class<?>> choices = Arrays.stream(type.getInterfaces())
                .filter(Class::isSealed)
                .<Class<?>>map(MessageType::choiceOf)
                .filter(choice -> choice.isAnnotationPresent(Beamable.class))
                .distinct()
                .toList();
        if (choices.size() > 1) {
            throw new IllegalArgumentException(type.getName() + " is an alternative of each of " + choices
                    + "; say which with message(Class, Object)");
        }
        return choices.isEmpty() ? type : choices.get(0);
    }

    /** Throws unless {@code frame} has every field this type demands. */
    public void checkDemands(Frame frame) {
        demands.check(frame, name);
    }

    /** Decodes a plaintext message, whose objects count against the {@linkplain MemoryLease#ofHeap() heap's budget} meanwhile. */
    public T decode(Slice message) {
        if (message.length() <= MAX_UNCOUNTED) {
            return read(message);
        }
        try (MemoryLease memory = MemoryLease.ofHeap()) {
            return decode(message, () -> memory);
        }
    }

    /** Decodes a plaintext message. {@code memory} is asked for only if its objects need more than a little. */
    public T decode(Slice message, Supplier<MemoryLease> memory) {
        if (message.length() <= MAX_UNCOUNTED) {
            return read(message);
        }
        Footprint footprint = new Footprint(bytes -> memory.get().tryReserveAll(bytes));
        try {
            return footprint.during(() -> read(message));
        } catch (FrameException e) {
            if (!footprint.wasRefused()) {
                throw e;
            }
            long limit = memory.get().limit();
            // Other calls always hold a little, so a message that needs nearly all would never find it free.
            throw footprint.used() + 2L * message.length() > limit - limit / 8
                    ? new FrameException(
                            FrameException.Fault.TOO_LARGE,
                            "The message has more values than fit in " + limit
                                    + " bytes of memory; send fewer, or give the receiver more")
                    : new FrameException(FrameException.Fault.NO_ROOM, "No memory is free to decode the message");
        }
    }

    @SuppressWarnings("unchecked")
    private T read(Slice message) {
        if (isBytes()) {
            return (T) ByteBuffer.wrap(message.array(), message.offset(), message.length())
                    .slice()
                    .asReadOnlyBuffer();
        }
        try {
            DerReader in = message.reader();
            T value = codec.read(in);
            in.expectEnd();
            return value;
        } catch (DerException e) {
            throw new FrameException(
                    FrameException.Fault.MALFORMED_MESSAGE, "The message is not a " + name + ": " + e.getMessage());
        }
    }

    /** Writes a buffer's remaining bytes as they are. They are not a DER value, so {@link #decode} reads them itself. */
    private static final class Verbatim<T> implements Codec<T> {
        @Override
        public Set<Integer> tags() {
            return Set.of();
        }

        @Override
        public void write(T value, DerWriter out) {
            ByteBuffer buffer = (ByteBuffer) value;
            if (buffer.hasArray()) {
                out.writeEncoded(buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.remaining());
            } else {
                byte[] bytes = new byte[buffer.remaining()];
                buffer.get(buffer.position(), bytes);
                out.writeEncoded(bytes);
            }
        }

        @Override
        public T read(DerReader in) {
            throw in.error("Plain bytes cannot be part of a DER value");
        }
    }
}
