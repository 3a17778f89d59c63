package io.tightbeam.benchmarks.load;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/** What this process has done so far, or between two moments. */
public record Counters(long nanos, long operations, long cpuNanos, long allocatedBytes, long compilerMillis) {
    static Counters now(long operations) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        return new Counters(
                System.nanoTime(),
                operations,
                ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getProcessCpuTime(),
                Arrays.stream(threads.getThreadAllocatedBytes(threads.getAllThreadIds()))
                        .filter(bytes -> bytes > 0)
                        .sum(),
                ManagementFactory.getCompilationMXBean().getTotalCompilationTime());
    }

    Counters since(Counters earlier) {
        return new Counters(
                nanos - earlier.nanos,
                operations - earlier.operations,
                cpuNanos - earlier.cpuNanos,
                allocatedBytes - earlier.allocatedBytes,
                compilerMillis - earlier.compilerMillis);
    }

    public double rate() {
        return operations * 1e9 / nanos;
    }

    public double cpuMicrosEach() {
        return cpuNanos / 1e3 / operations;
    }

    public double bytesEach() {
        return (double) allocatedBytes / operations;
    }
}
