package io.tightbeam.benchmarks.directory;

import static java.util.Objects.requireNonNull;

import io.tightbeam.benchmarks.load.Processes;
import io.tightbeam.benchmarks.load.Statistics;
import io.tightbeam.speed.SpeedKey;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.transport.Deadline;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.springframework.util.FileSystemUtils;

/** The trials {@code speed}, {@code bare} and {@code backlog}. As a program it is the far end, until its input closes. */
public final class DirectoryTrial {
    public static final Path TMPFS = Path.of("/dev/shm");

    private static final int BATCH = 50_000;
    private static final int CALLS = 20_000;
    private static final int BACKLOG = 100_000;
    private static final int WARM_UP = 4;
    private static final int SAMPLES = 5;

    private DirectoryTrial() {}

    public static void main(String[] args) throws IOException {
        if (args[0].equals("speed")) {
            SpeedEnds.serve(Path.of(args[1]));
        } else {
            BareEnds.serve(Path.of(args[1]));
        }
        System.out.println("ready");
        System.in.transferTo(OutputStream.nullOutputStream());
        System.exit(0);
    }

    /** Runs a trial under {@code parent} with its counts divided by {@code shrink}, and returns its figures by name. */
    public static Map<String, Double> run(String kind, Path parent, int shrink) throws IOException {
        Path directory = Files.createTempDirectory(parent, "tightbeam-benchmark");
        try {
            SpeedKey.generate().write(directory.resolve("key"));
            return kind.equals("backlog") ? backlogs(directory, BACKLOG / shrink) : between(kind, directory, shrink);
        } finally {
            FileSystemUtils.deleteRecursively(directory);
        }
    }

    private static Map<String, Double> between(String kind, Path directory, int shrink) throws IOException {
        Process far = Processes.java(DirectoryTrial.class, kind, directory.toString());
        try {
            requireNonNull(far.inputReader().readLine(), "The far end did not start");
            try (Ends ends = kind.equals("speed") ? new SpeedEnds(directory) : new BareEnds(directory, "near", "far")) {
                List<Double> rates = new ArrayList<>();
                List<Double> trips = new ArrayList<>();
                for (int i = 0; i < WARM_UP + SAMPLES; i++) {
                    rates.add(rate(ends, BATCH / shrink));
                }
                for (int i = 0; i < WARM_UP + SAMPLES; i++) {
                    trips.add(roundTripMicros(ends, CALLS / shrink));
                }
                return Map.of("rate", warm(rates), "median", warm(trips));
            }
        } finally {
            far.destroyForcibly().onExit().join();
        }
    }

    private static double warm(List<Double> samples) {
        return Statistics.median(samples.subList(WARM_UP, samples.size()));
    }

    /** The time runs until the far end has taken every message. */
    private static double rate(Ends ends, int messages) throws IOException {
        long expected = ends.ask() + messages;
        Deadline deadline = Deadline.after(Duration.ofMinutes(1));
        long start = System.nanoTime();
        for (int i = 0; i < messages; i++) {
            ends.send();
        }
        while (ends.ask() != expected) {
            if (deadline.isExpired()) {
                throw new IllegalStateException("The far end did not take exactly " + expected + " messages");
            }
            LockSupport.parkNanos(1_000_000);
        }
        return messages * 1e9 / (System.nanoTime() - start);
    }

    private static double roundTripMicros(Ends ends, int calls) throws IOException {
        long expected = ends.ask();
        List<Double> micros = new ArrayList<>();
        for (int i = 0; i < calls; i++) {
            long start = System.nanoTime();
            if (ends.ask() != expected) {
                throw new IllegalStateException("A wrong answer");
            }
            micros.add((System.nanoTime() - start) / 1e3);
        }
        return Statistics.median(micros);
    }

    private static Map<String, Double> backlogs(Path directory, int messages) {
        List<Double> shorter = new ArrayList<>();
        List<Double> longer = new ArrayList<>();
        try (SpeedEnds near = new SpeedEnds(directory)) {
            for (int i = 0; i < WARM_UP + SAMPLES; i++) {
                shorter.add(drainMicros(directory, near, messages / 10));
                longer.add(drainMicros(directory, near, messages));
            }
        }
        return Map.of("short", warm(shorter), "long", warm(longer));
    }

    /** Fills the inbox of a node with no listener, and times its next run from the start to the last message. */
    private static double drainMicros(Path directory, SpeedEnds near, int messages) {
        try (SpeedNode far =
                SpeedEnds.builder("far", directory).allow("near").build().start()) {
            for (int i = 0; i < messages; i++) {
                near.send();
            }
            far.close();
            AtomicInteger count = new AtomicInteger();
            CompletableFuture<Long> end = new CompletableFuture<>();
            far.onMessage(message -> {
                if (count.incrementAndGet() == messages) {
                    end.complete(System.nanoTime());
                }
            });
            long start = System.nanoTime();
            far.start();
            return (end.orTimeout(1, TimeUnit.MINUTES).join() - start) / 1e3 / messages;
        }
    }
}
