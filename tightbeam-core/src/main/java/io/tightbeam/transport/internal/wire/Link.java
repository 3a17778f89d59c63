package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerWriter;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** One reliable stream of bytes in each direction. Confined to its {@link #loop()}. */
public interface Link extends DerWriter.Sink {
    /** What happens on a link. All calls come on its loop. */
    interface Events {
        /** Takes bytes that are valid, and may be overwritten in place, until it returns. */
        void onBytes(byte[] bytes, int offset, int length);

        /** Says that no more bytes are waiting for now, which is the moment to flush. */
        void onReadComplete();

        void onWritable();

        /** Says that the peer will send no more, though it may still read. */
        void onInputEnded();

        /** Comes last, exactly once. */
        void onClosed();
    }

    Loop loop();

    /** Returns the peer's socket address, or a name for it. */
    Object remote();

    /** Starts reading, or hands the events to a new owner. */
    void listen(Events events);

    /** Copies bytes to be sent at the next {@link #flush()}. */
    @Override
    void accept(byte[] bytes, int offset, int length);

    void flush();

    /** Returns false while so much is unsent that no more should be written. */
    boolean isWritable();

    void setReading(boolean reading);

    /** Sends what was written, ends the output, and closes once the peer has had time to read it. */
    void finish();

    /** Closes now. */
    void close();

    /** Closes now, in a way that the peer cannot take for the mere end of our output. */
    default void reset() {
        close();
    }

    /** Completes on the loop after {@link Events#onClosed()}. May be called from any thread. */
    CompletableFuture<@Nullable Void> whenClosed();

    /** Returns the words of the TLS failure that closed the link, if one did. */
    Optional<String> failure();

    /** Puts TLS beneath everything read and written from now on, and completes when its handshake does. */
    CompletableFuture<?> startTls(SSLEngine engine, Executor slowWork);
}
