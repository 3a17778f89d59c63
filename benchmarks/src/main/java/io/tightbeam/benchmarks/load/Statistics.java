package io.tightbeam.benchmarks.load;

import java.util.Collections;
import java.util.List;

/** Small statistics over a few samples. */
public final class Statistics {
    private Statistics() {}

    public static double median(List<Double> samples) {
        List<Double> sorted = samples.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }

    /** Returns half the range, as a share of the median. */
    public static double spread(List<Double> samples) {
        return (Collections.max(samples) - Collections.min(samples)) / 2 / median(samples);
    }
}
