package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;

/** Samples of what a process holds, on Linux, and whether that grows. */
final class Vitals {
    enum Measure {
        HEAP_KIB(1024),
        DIRECT_KIB(1024),
        THREADS(3),
        /** Those that run handlers and callbacks. Each burst after a stall adds some for half a minute. */
        POOLED_THREADS(8),
        DESCRIPTORS(3);

        /** How far the lowest sample may move with the calls and connections that a sample happens to find. */
        final long tolerance;

        Measure(long tolerance) {
            this.tolerance = tolerance;
        }
    }

    /** Enough for a warm-up and for three in each quarter. */
    static final int LEAST_SAMPLES = 12;

    /** The JVM counts direct buffers here, however they were allocated. */
    private static final Pattern DIRECT = Pattern.compile("Other \\(reserved=\\d+KB, committed=(\\d+)KB");

    /** Linux keeps 15 characters of a thread's name. */
    private static final Pattern POOLED = Pattern.compile("^tightbeam-(handl|callb)");

    private final App app;
    private final Map<Measure, List<Long>> samples = new EnumMap<>(Measure.class);

    Vitals(App app) {
        this.app = app;
    }

    void sample() throws IOException, InterruptedException {
        List<String> threads = list("task").stream().map(Vitals::nameOf).toList();
        long pooled = threads.stream().filter(POOLED.asPredicate()).count();
        add(Measure.THREADS, threads.size() - pooled);
        add(Measure.POOLED_THREADS, pooled);
        add(Measure.DESCRIPTORS, list("fd").size());
        add(Measure.HEAP_KIB, app.liveHeap() / 1024);
        Matcher direct = DIRECT.matcher(app.jcmd("VM.native_memory"));
        assertThat(direct.find()).as("direct memory of " + app.name).isTrue();
        add(Measure.DIRECT_KIB, Long.parseLong(direct.group(1)));
    }

    private void add(Measure measure, long value) {
        samples.computeIfAbsent(measure, any -> new ArrayList<>()).add(value);
    }

    private static String nameOf(Path thread) {
        try {
            return Files.readString(thread.resolve("comm"));
        } catch (IOException ended) {
            return "";
        }
    }

    private List<Path> list(String what) throws IOException {
        try (Stream<Path> entries = Files.list(Path.of("/proc", Long.toString(app.pid()), what))) {
            return entries.toList();
        }
    }

    /**
     * Takes the first quarter of the samples as warm-up, and compares the lowest of the second with the lowest of the last.
     * Calls in flight only add to a sample, whereas a leak raises them all.
     */
    void assertFlat(SoftAssertions checks) {
        assertFlat(checks, measure -> measure.tolerance);
    }

    /** The same, for a load that leaves other amounts in flight at each sample. */
    void assertFlat(SoftAssertions checks, ToLongFunction<Measure> tolerance) {
        samples.forEach((measure, values) -> {
            System.out.printf("Soak: %s %s %s%n", app.name, measure, values);
            if (values.size() >= LEAST_SAMPLES) {
                int quarter = values.size() / 4;
                long early = Collections.min(values.subList(quarter, 2 * quarter));
                long late = Collections.min(values.subList(values.size() - quarter, values.size()));
                System.out.printf("Soak: %s %s went from %d to %d%n", app.name, measure, early, late);
                checks.assertThat(late - early)
                        .as("growth of %s in %s", measure, app.name)
                        .isLessThanOrEqualTo(tolerance.applyAsLong(measure));
            }
        });
    }
}
