package io.tightbeam.apsl;

import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Turns a {@link Tester} into the tests of a JUnit {@code @TestFactory}. */
public final class DynamicTests {
    private DynamicTests() {}

    /** Returns a test for each seed from 0 up to but not including {@code seeds}. */
    public static Stream<DynamicTest> forSeeds(Tester tester, int seeds) {
        if (seeds < 1) {
            throw new IllegalArgumentException("seeds is " + seeds + "; expected at least 1");
        }
        return IntStream.range(0, seeds)
                .mapToObj(seed -> DynamicTest.dynamicTest(
                        "seed " + seed, () -> tester.seed(seed).run().assertPassed()));
    }

    /** Returns a test that replays each of the traces, so that a fault once found stays fixed. */
    public static Stream<DynamicTest> forTraces(Tester tester, Path... traces) {
        return Stream.of(traces)
                .map(trace -> DynamicTest.dynamicTest(
                        trace.toString(), () -> tester.replay(trace).assertPassed()));
    }
}
