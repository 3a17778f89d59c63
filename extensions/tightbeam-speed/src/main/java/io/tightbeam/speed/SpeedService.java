package io.tightbeam.speed;

import org.jspecify.annotations.Nullable;

/** A procedure that other nodes may call. It runs on a worker thread, several calls at once. */
@FunctionalInterface
public interface SpeedService {
    /**
     * Returns the result, which is sent as JSON. The thread is interrupted if time runs out or the caller gives up.
     *
     * @throws Exception to answer {@code EXECUTION_FAILED}; only a {@link SpeedException} that the service made
     *     reaches the caller
     */
    @Nullable
    Object invoke(SpeedRequest request) throws Exception;
}
