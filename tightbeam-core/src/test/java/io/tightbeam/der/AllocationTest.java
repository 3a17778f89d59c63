package io.tightbeam.der;

import static io.tightbeam.der.CodecExamplesTest.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Counts every byte the thread allocates, garbage included, so each figure also bounds what is kept. */
class AllocationTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    /** Measures a second run, after the first has loaded classes and linked method handles. */
    private static long allocatedBy(Runnable work) {
        work.run();
        long before = THREADS.getCurrentThreadAllocatedBytes();
        work.run();
        return THREADS.getCurrentThreadAllocatedBytes() - before;
    }

    record Sparse(
            Optional<String> a,
            @Tag(1) Optional<Long> b,
            @Tag(2) Optional<Long> c,
            @Tag(3) Optional<Long> d) {}

    record Sparses(List<Sparse> values) {}

    record Strings(List<String> values) {}

    record Numbers(List<BigInteger> values) {}

    record Lists(List<List<List<Boolean>>> values) {}

    record Sets(List<Set<String>> values) {}

    record Maps(List<Map<String, String>> values) {}

    private static byte[] recordOfList(String element, int size) {
        byte[] one = bytes(element);
        DerWriter out = new DerWriter(size + 16);
        int record = out.begin(Tags.SEQUENCE);
        int list = out.begin(Tags.SEQUENCE);
        for (int i = size / one.length; i > 0; i--) {
            out.writeEncoded(one);
        }
        return out.end(list).end(record).toByteArray();
    }

    @Test
    void sixteenMebibytesOfEmptySequencesCostOnlyTheirListSlots() {
        byte[] der = recordOfList("3000", 16 << 20);
        assertThat(allocatedBy(() -> Codec.of(Sparses.class).decode(der))).isLessThan(5L * der.length);
    }

    static Stream<Arguments> densest() {
        return Stream.of(
                arguments(Sparses.class, "30020c00"),
                arguments(Strings.class, "0c0161"),
                arguments(Strings.class, "0c03efbfbd"),
                arguments(Numbers.class, "020101"),
                arguments(Lists.class, "30023000"),
                arguments(Sets.class, "31020c00"),
                arguments(Sets.class, "31050c03efbfbd"),
                arguments(Maps.class, "310630040c000c00"));
    }

    @ParameterizedTest
    @MethodSource("densest")
    void theDensestInputAllocatesAtMostSixtyFourBytesForEachOfItsOwn(Class<?> type, String element) {
        byte[] der = recordOfList(element, 1 << 18);
        long used = allocatedBy(() -> Codec.of(type).decode(der));
        assertThat(used).isLessThan(64L * der.length);
    }

    @ParameterizedTest
    @CsvSource({
        "byte[], 04847fffff00",
        "java.lang.String, 0c847fffff00",
        "java.math.BigInteger, 02847fffff00",
        "io.tightbeam.der.AllocationTest$Strings, 3006 30847fffff00"
    })
    void aDeclaredLengthAllocatesNothing(Class<?> type, String hex) {
        assertThat(allocatedBy(
                        () -> assertThat(CodecErrorsTest.refusal(type, hex)).hasMessageContaining("declares")))
                .isLessThan(100_000);
    }

    @Test
    void primitivesAreNeitherBoxedNorGatheredInAnArray() {
        record Reading(long time, int sensor, double value, boolean valid) {}
        Codec<Reading> codec = Codec.of(Reading.class);
        Reading reading = new Reading(1L << 40, 70_000, 0.1, true);
        int count = 50_000;
        DerWriter out = new DerWriter();
        long writing = allocatedBy(() -> {
            out.reset();
            for (int i = 0; i < count; i++) {
                codec.write(reading, out);
            }
        });
        byte[] der = out.toByteArray();
        long decoding = allocatedBy(() -> {
            for (DerReader in = new DerReader(der); in.hasNext(); ) {
                codec.read(in);
            }
        });
        assertThat(writing / count).isZero();
        assertThat(decoding / count).as("the record itself").isLessThanOrEqualTo(40);
    }
}
