package io.tightbeam.benchmarks.directory;

import static java.util.Objects.requireNonNull;

import io.tightbeam.speed.SpeedKey;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.SpeedNodeBuilder;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Two SPEED nodes with default settings. A question is a procedure call. */
final class SpeedEnds implements Ends {
    private final SpeedNode node;
    private final byte[] message = new byte[SIZE];
    private final Map<String, String> arguments = Map.of("text", "x".repeat(SIZE));

    SpeedEnds(Path directory) {
        node = builder("near", directory).build().start();
    }

    static SpeedNodeBuilder builder(String name, Path directory) {
        return SpeedNode.builder(name, directory.resolve("speed"), SpeedKey.read(directory.resolve("key")));
    }

    static void serve(Path directory) {
        AtomicLong count = new AtomicLong();
        SpeedNode far = builder("far", directory).allow("near").build();
        far.onMessage(message -> count.addAndGet(message.bytes().length / SIZE));
        far.register("count", request -> request.get("text", String.class).length() == SIZE ? count.get() : -1);
        far.start();
    }

    @Override
    public void send() {
        node.send("far", message);
    }

    @Override
    public long ask() {
        return requireNonNull(node.call("far", "count", arguments, Long.class));
    }

    @Override
    public void close() {
        node.close();
    }
}
