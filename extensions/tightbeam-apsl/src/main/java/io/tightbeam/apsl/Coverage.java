package io.tightbeam.apsl;

import java.util.List;
import java.util.Locale;

/** The transitions, or the fields and constants, that a run did and did not reach. */
public record Coverage(List<String> covered, List<String> missed) {
    /** Copies the lists. */
    public Coverage {
        covered = List.copyOf(covered);
        missed = List.copyOf(missed);
    }

    /** The share covered, from 0 to 1. */
    public double fraction() {
        return missed.isEmpty() ? 1 : (double) covered.size() / (covered.size() + missed.size());
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, "%d of %d (%.1f%%)", covered.size(), covered.size() + missed.size(), 100 * fraction());
    }
}
