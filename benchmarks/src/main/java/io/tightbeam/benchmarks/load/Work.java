package io.tightbeam.benchmarks.load;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Something to do again and again, on several lanes at once. */
public interface Work extends AutoCloseable {
    /** Does it once. {@code done} is given null only if the result was checked and right. */
    void start(int lane, Consumer<@Nullable Throwable> done);

    @Override
    void close();
}
