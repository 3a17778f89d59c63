package io.tightbeam.benchmarks;

import static java.util.Objects.requireNonNull;

import io.tightbeam.benchmarks.contenders.Keys;
import io.tightbeam.benchmarks.load.Processes;
import io.tightbeam.benchmarks.load.Statistics;
import io.tightbeam.benchmarks.micro.SealBenchmark;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** One pass over the rows. Each trial runs when a row first asks for it, so ours and the peers' alternate. */
final class Round {
    private final Path keys;
    private final Map<List<String>, Map<String, Double>> trials = new HashMap<>();

    private double rust;

    Round(Path keys) {
        this.keys = keys;
    }

    double rate(Contender contender) {
        return figure("rate", "load", contender.name());
    }

    double cpuMicros(Contender contender) {
        return figure("cpu", "load", contender.name());
    }

    double allocated(Contender contender) {
        return figure("bytes", "load", contender.name());
    }

    double p99Micros(Contender contender, double rate) {
        return figure("p99", "latency", contender.name(), Double.toString(rate));
    }

    double idleBytes(int connections) {
        return figure("bytes", "idle", Integer.toString(connections));
    }

    double directory(String trial, String name) {
        return figure(name, "directory", trial);
    }

    double modelSeconds() {
        return figure("seconds", "model");
    }

    /** Returns the calls per second of tightbeam-rs, with whichever Nagle setting serves it better. */
    double rustRate() {
        if (rust == 0) {
            rust = Math.max(rustRate(false), rustRate(true));
        }
        return rust;
    }

    private double rustRate(boolean nagle) {
        try {
            List<String> seconds = Processes.output(Processes.start(List.of(
                    requireNonNull(System.getProperty("tightbeam.rust-peer"), "tightbeam.rust-peer"),
                    "bench",
                    "keys=" + Keys.forRust(keys).directory(),
                    "client-auth=true",
                    "in-flight=64",
                    "size=256",
                    "seconds=8",
                    "nagle=" + nagle)));
            return Statistics.median(
                    seconds.stream().skip(2).map(Double::valueOf).toList());
        } catch (IOException e) {
            throw new UncheckedIOException("The Rust peer failed", e);
        }
    }

    /** Returns the operations per second of one JMH benchmark. */
    double micro(Class<?> type, String method) {
        try {
            // Sealing runs some thousands of times a second, so the compiler comes to it late.
            double rate = new Runner(new OptionsBuilder()
                            .include(Pattern.quote(type.getName() + "." + method) + "$")
                            .forks(1)
                            .jvmArgs(Processes.JVM_OPTIONS.toArray(String[]::new))
                            .warmupIterations(type == SealBenchmark.class ? 14 : 5)
                            .warmupTime(TimeValue.seconds(1))
                            .measurementIterations(4)
                            .measurementTime(TimeValue.seconds(1))
                            .shouldFailOnError(true)
                            .verbosity(VerboseMode.SILENT)
                            .build())
                    .runSingle()
                    .getPrimaryResult()
                    .getStatistics()
                    .getPercentile(50);
            System.err.println(type.getSimpleName() + "." + method + " " + rate);
            return rate;
        } catch (RunnerException e) {
            throw new IllegalStateException(type.getSimpleName() + "." + method + " failed", e);
        }
    }

    private double figure(String name, String... trial) {
        return requireNonNull(trials.computeIfAbsent(List.of(trial), this::run).get(name));
    }

    private Map<String, Double> run(List<String> trial) {
        try {
            String[] args =
                    Stream.concat(Stream.of(keys.toString()), trial.stream()).toArray(String[]::new);
            Map<String, Double> figures = Processes.output(Processes.java(Trial.class, args)).stream()
                    .map(line -> line.split("=", 2))
                    .collect(Collectors.toMap(pair -> pair[0], pair -> Double.valueOf(pair[1])));
            System.err.println(trial + " " + figures);
            return figures;
        } catch (IOException e) {
            throw new UncheckedIOException(trial + " failed", e);
        }
    }
}
