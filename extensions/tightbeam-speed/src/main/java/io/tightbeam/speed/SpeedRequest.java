package io.tightbeam.speed;

import io.tightbeam.transport.Deadline;

/** One call to a {@link SpeedService}. Later releases may add methods. */
public interface SpeedRequest {
    /** Returns the calling node's name. */
    String caller();

    /** Returns when nobody waits for the result any more. */
    Deadline deadline();

    /**
     * Returns all the arguments as one value, such as a record or a map.
     *
     * @throws SpeedException with {@code INVALID_ARGUMENTS} if they do not fit
     */
    <T> T arguments(Class<T> type);

    /**
     * Returns one argument.
     *
     * @throws SpeedException with {@code INVALID_ARGUMENTS} if it is missing, null or does not fit
     */
    <T> T get(String name, Class<T> type);
}
