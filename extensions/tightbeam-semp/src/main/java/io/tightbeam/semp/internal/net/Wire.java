package io.tightbeam.semp.internal.net;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.netty.TlsBrake;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One connection, used one step at a time from any thread. Its futures complete off the event loop, and fail with {@link
 * Refusal}.
 */
public final class Wire {
    final Channel channel;

    private final InetSocketAddress remote;
    private final Executor work;
    private final MemoryBudget memory;
    private final Inbox inbox;
    private volatile @Nullable Tls tls;
    private long held;
    private boolean closed;

    Wire(Channel channel, Executor work, MemoryBudget memory) {
        this.channel = channel;
        this.remote = (InetSocketAddress) channel.remoteAddress();
        this.work = work;
        this.memory = memory;
        this.inbox = new Inbox(channel, this::reserve, this::explain);
        channel.pipeline().addLast(inbox);
    }

    public InetSocketAddress remote() {
        return remote;
    }

    /** Runs the handshake. {@code settings} is called off the event loop. */
    public CompletableFuture<Tls> secure(Supplier<Tls> settings, Duration timeout) {
        return CompletableFuture.supplyAsync(settings, work).thenCompose(own -> {
            tls = own;
            TlsBrake brake = new TlsBrake(channel, work);
            SslHandler handler = new SslHandler(own.engine, step -> {
                brake.execute(step);
                withdrawRead();
            });
            handler.setHandshakeTimeoutMillis(Math.max(1, timeout.toMillis()));
            return this.<Boolean>onLoop(result -> {
                        if (!channel.isActive()) {
                            result.completeExceptionally(Fault.CLOSED.because("the connection was lost"));
                            return;
                        }
                        follow(handler.handshakeFuture(), result);
                        channel.pipeline().addFirst(brake, handler);
                        channel.read();
                    })
                    .thenApply(done -> own.established());
        });
    }

    /**
     * Withdraws a read that TLS asked for just before a slow step. If it met the end of the stream, Netty would close the
     * channel in mid-handshake and drop a cast that had already arrived. Netty withdraws a read only when auto-read goes
     * from on to off; the brake keeps the request until the step ends.
     */
    private void withdrawRead() {
        channel.config().setAutoRead(true).setAutoRead(false);
    }

    /** Reads a message of at most {@code limit} bytes. */
    public CompletableFuture<Fields> read(int limit, Duration timeout) {
        return readUnlessSilent(limit, timeout)
                .thenApply(message -> message.orElseThrow(() -> Fault.TIMEOUT.because("no frame came in time")));
    }

    /** Like {@link #read}, but a peer that sends nothing at all is no failure. */
    public CompletableFuture<Optional<Fields>> readUnlessSilent(int limit, Duration timeout) {
        return this.<byte[]>onLoop(frame -> inbox.next(limit, timeout, frame))
                .thenApply(frame -> frame.length == 0 ? Optional.empty() : Optional.of(decode(frame)));
    }

    private Fields decode(byte[] frame) {
        try {
            return Fields.of(EtfReader.read(frame, this::reserve));
        } catch (IllegalArgumentException e) {
            throw Fault.PROTOCOL_ERROR.because(String.valueOf(e.getMessage()));
        }
    }

    public CompletableFuture<?> write(Fields message, Duration timeout) {
        return write(EtfWriter.write(message.term()), timeout);
    }

    /** Sends an encoded message, and completes once the system has taken all of it. */
    public CompletableFuture<?> write(byte[] message, Duration timeout) {
        hold(message.length);
        return this.<Boolean>onLoop(result -> {
            Future<?> timer = channel.eventLoop()
                    .schedule(
                            () -> result.completeExceptionally(Fault.TIMEOUT.because("the peer does not read")),
                            timeout.toNanos(),
                            TimeUnit.NANOSECONDS);
            result.whenComplete((done, failure) -> timer.cancel(false));
            follow(
                    channel.writeAndFlush(Unpooled.wrappedBuffer(
                            ByteBuffer.allocate(Inbox.HEADER)
                                    .putInt(message.length)
                                    .array(),
                            message)),
                    result);
        });
    }

    /** Waits for the peer to close first. Closing with its bytes unread would reset the connection, and could lose ours. */
    public CompletableFuture<?> linger(Duration timeout) {
        return this.<Boolean>onLoop(result -> {
            inbox.discard().thenRun(() -> result.complete(true));
            result.completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS);
        });
    }

    /** Closes the connection, and gives back the memory of all that was read and written. */
    public void close() {
        synchronized (this) {
            closed = true;
            memory.release(held);
            held = 0;
        }
        if (channel.isOpen()) {
            channel.close();
        }
    }

    private synchronized void reserve(long bytes) {
        if (closed) {
            throw Fault.CLOSED.because("the connection was given up");
        }
        if (!memory.tryReserve(bytes)) {
            throw Fault.BUSY.because("frames already hold all the memory allowed");
        }
        held += bytes;
    }

    private synchronized void hold(long bytes) {
        if (!closed) {
            memory.charge(bytes);
            held += bytes;
        }
    }

    private void follow(io.netty.util.concurrent.Future<?> step, CompletableFuture<Boolean> result) {
        step.addListener(done -> {
            if (done.isSuccess()) {
                result.complete(true);
            } else {
                result.completeExceptionally(explain(done.cause()));
            }
        });
    }

    private Refusal explain(Throwable failure) {
        Tls own = tls;
        return own != null ? own.explain(failure) : Fault.CLOSED.because("the connection was lost");
    }

    private <T> CompletableFuture<T> onLoop(Consumer<CompletableFuture<T>> step) {
        CompletableFuture<T> result = new CompletableFuture<>();
        try {
            channel.eventLoop().execute(() -> step.accept(result));
        } catch (RejectedExecutionException e) {
            result.completeExceptionally(Fault.CLOSED.because("this end has closed"));
        }
        return result.whenCompleteAsync((done, failure) -> {}, work);
    }

    @Override
    public String toString() {
        return new SocketPeer(remote).address();
    }
}
