package io.tightbeam.system;

import io.tightbeam.transport.Status;

/**
 * How one call of the soak ended, as a line that the client's process writes and the test reads.
 *
 * @param ending a {@link Status}, {@link #WRONG} or {@link #ABANDONED}
 * @param detail for an answered call the hive and the keys that were used, and otherwise the reason
 */
record SoakCall(
        String id, Kind kind, long startMillis, long endMillis, String ending, boolean unprocessed, String detail) {
    /** The reply does not answer the request. */
    static final String WRONG = "WRONG";

    /** The client cancelled the call on purpose. */
    static final String ABANDONED = "ABANDONED";

    enum Kind {
        SEALED,
        PLAIN,
        IDEMPOTENT,
        STREAM,
        DUPLEX,
        BYTES;

        /** Returns whether the hives write down each run. */
        boolean isJournalled() {
            return this != IDEMPOTENT && this != BYTES;
        }
    }

    static SoakCall parse(String line) {
        String[] fields = line.split(" ", 7);
        return new SoakCall(
                fields[0],
                Kind.valueOf(fields[1]),
                Long.parseLong(fields[2]),
                Long.parseLong(fields[3]),
                fields[4],
                Boolean.parseBoolean(fields[5]),
                fields[6]);
    }

    static String keys(Object signer, Object gateway, Object recipient) {
        return "signer=%s gateway=%s recipient=%s".formatted(signer, gateway, recipient);
    }

    boolean succeeded() {
        return ending.equals(Status.ACCEPTED.name());
    }

    boolean failed() {
        return !succeeded() && !ending.equals(ABANDONED);
    }

    @Override
    public String toString() {
        return "%s %s %s %s %s %s %s"
                .formatted(id, kind, startMillis, endMillis, ending, unprocessed, detail.replace('\n', ' '));
    }
}
