package io.tightbeam.transport.internal.streams;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns a stream's chunks into items. Used by one thread at a time; what it throws ends the stream. */
public interface Decoder<T> {
    /** Gives each chunk as it is. */
    static Decoder<ByteBuffer> bytes() {
        return new Decoder<>() {
            private @Nullable ByteBuffer held;

            @Override
            public void feed(byte[] chunk) {
                held = ByteBuffer.wrap(chunk);
            }

            @Override
            public @Nullable ByteBuffer next() {
                ByteBuffer item = held;
                held = null;
                return item;
            }

            @Override
            public boolean isDry() {
                return held == null;
            }
        };
    }

    /** Takes a chunk. It is called only while the decoder {@linkplain #isDry() is dry}. */
    void feed(byte[] chunk);

    /** Returns the next item, or null if more bytes are needed or the item is {@link #pending()}. */
    @Nullable
    T next();

    /** Consumes what comes next if that is no item, so that a stream can end although no more items are wanted. */
    default void skipTrailer() {}

    /** Returns the work that {@link #next()} is waiting for, if it waits for anything but bytes. */
    default @Nullable CompletableFuture<?> pending() {
        return null;
    }

    /** Returns whether the bytes given have all been used, as far as can be told without decoding more. */
    boolean isDry();

    /** Says that the stream has ended well, and throws if that was in the middle of an item. */
    default void end() {}

    /** Frees whatever is held. */
    default void release() {}
}
