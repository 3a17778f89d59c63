package io.tightbeam.benchmarks;

import io.tightbeam.benchmarks.load.Statistics;
import java.util.List;

/** A row's figures, one of each kind from every round. */
record Result(Row row, List<Double> ours, List<Double> peer) {
    /** Returns the ratio of the medians; higher is better. */
    double ratio() {
        double quotient = Statistics.median(ours) / Statistics.median(peer);
        return row.cost() ? 1 / quotient : quotient;
    }

    boolean isMet() {
        return ratio() >= row.target();
    }
}
