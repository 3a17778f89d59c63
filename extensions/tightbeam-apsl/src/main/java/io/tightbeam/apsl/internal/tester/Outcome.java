package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Coverage;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * What a run found.
 *
 * @param transitions the numbers of the transitions that were certainly taken
 * @param lastGain the step at which the last of those was
 */
public record Outcome(
        int steps,
        int connections,
        int lastGain,
        Coverage messages,
        BitSet transitions,
        @Nullable Finding finding) {}
