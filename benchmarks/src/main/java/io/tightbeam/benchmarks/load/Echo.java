package io.tightbeam.benchmarks.load;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connected client of a server that gives back what it is sent. */
public interface Echo extends AutoCloseable {
    void call(byte[] payload, BiConsumer<byte @Nullable [], @Nullable Throwable> reply);

    @Override
    void close();

    /** Returns the work of echoing {@code size} bytes that differ on every call, so that no wrong reply can pass. */
    default Work of(int size, int lanes) {
        byte[][] payloads = new byte[lanes][size];
        SplittableRandom random = new SplittableRandom(1);
        Arrays.stream(payloads).forEach(random::nextBytes);
        return new Work() {
            @Override
            public void start(int lane, Consumer<@Nullable Throwable> done) {
                byte[] payload = payloads[lane];
                payload[0]++;
                call(
                        payload,
                        (reply, failure) -> done.accept(
                                failure != null || Arrays.equals(reply, payload)
                                        ? failure
                                        : new AssertionError("A wrong reply")));
            }

            @Override
            public void close() {
                Echo.this.close();
            }
        };
    }
}
