package io.tightbeam.benchmarks;

import io.tightbeam.benchmarks.contenders.IdleConnections;
import io.tightbeam.benchmarks.contenders.Keys;
import io.tightbeam.benchmarks.directory.DirectoryTrial;
import io.tightbeam.benchmarks.load.ClosedLoop;
import io.tightbeam.benchmarks.load.Counters;
import io.tightbeam.benchmarks.load.OpenLoop;
import io.tightbeam.benchmarks.load.Statistics;
import io.tightbeam.benchmarks.load.Work;
import io.tightbeam.benchmarks.micro.ModelCheck;
import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * One measurement in a process of its own, which prints a line of {@code name=value} for each figure.
 *
 * <p>After the keys' directory come {@code load CONTENDER}, {@code latency CONTENDER RATE}, {@code idle COUNT},
 * {@code directory KIND} or
 * {@code model}.
 */
public final class Trial {
    private static final int SECONDS = 6;
    private static final int LATENCY_LANES = 1000;

    private Trial() {}

    public static void main(String[] args) {
        try {
            Path keys = Path.of(args[0]);
            switch (args[1]) {
                case "load" -> load(keys, Contender.valueOf(args[2]));
                case "latency" -> latency(keys, Contender.valueOf(args[2]), Double.parseDouble(args[3]));
                case "idle" ->
                    print(
                            "bytes",
                            IdleConnections.bytesEach(Keys.of(keys, Profile.DEFAULT), Integer.parseInt(args[2])));
                case "directory" ->
                    DirectoryTrial.run(args[2], DirectoryTrial.TMPFS, 1).forEach(Trial::print);
                case "model" -> print("seconds", ModelCheck.run());
                default -> throw new IllegalArgumentException("No trial is named " + args[1]);
            }
            System.exit(0);
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            e.printStackTrace();
            System.exit(1);
        }
    }

    private static void load(Path keys, Contender contender) throws IOException, InterruptedException {
        try (Work work = contender.open(keys, contender.lanes);
                ClosedLoop loop = warm(work, contender)) {
            List<Counters> seconds = Stream.generate(() -> loop.run(Duration.ofSeconds(1)))
                    .limit(SECONDS)
                    .toList();
            print("rate", median(seconds, Counters::rate));
            print("cpu", median(seconds, Counters::cpuMicrosEach));
            print("bytes", median(seconds, Counters::bytesEach));
        }
    }

    private static void latency(Path keys, Contender contender, double rate) throws IOException, InterruptedException {
        try (Work work = contender.open(keys, LATENCY_LANES)) {
            warm(work, contender).close();
            // Calls at a fixed rate take other branches, which have to be compiled too.
            OpenLoop.run(work, LATENCY_LANES, rate, Duration.ofSeconds(2 * SECONDS));
            print(
                    "p99",
                    OpenLoop.run(work, LATENCY_LANES, rate, Duration.ofSeconds(SECONDS))
                                    .getValueAtPercentile(99)
                            / 1e3);
        }
    }

    private static ClosedLoop warm(Work work, Contender contender) {
        ClosedLoop loop = new ClosedLoop(work, contender.lanes);
        if (!loop.warmUp()) {
            System.err.println(contender + " did not become steady, so its figure may be too low");
        }
        return loop;
    }

    private static double median(List<Counters> seconds, ToDoubleFunction<Counters> figure) {
        return Statistics.median(seconds.stream().map(figure::applyAsDouble).toList());
    }

    private static void print(String name, double value) {
        System.out.println(name + "=" + value);
    }
}
