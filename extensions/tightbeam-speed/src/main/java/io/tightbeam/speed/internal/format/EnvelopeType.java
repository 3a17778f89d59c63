package io.tightbeam.speed.internal.format;

import org.jspecify.annotations.Nullable;

/** The types of envelope, in the order of their numbers, which start at 1. */
public enum EnvelopeType {
    MESSAGE,
    SPC_REQUEST,
    SPC_RESPONSE,
    EVENT,
    DISCOVERY,
    HEARTBEAT,
    ERROR,
    ACK;

    private static final EnvelopeType[] ALL = values();

    static @Nullable EnvelopeType numbered(int number) {
        return number >= 1 && number <= ALL.length ? ALL[number - 1] : null;
    }

    int number() {
        return ordinal() + 1;
    }

    public Lane lane() {
        return this == MESSAGE || this == EVENT ? Lane.MESSAGES : Lane.CALLS;
    }

    /** Returns whether it belongs to a call that is already under way. */
    public boolean isAnswer() {
        return this == SPC_RESPONSE || this == ERROR || this == ACK;
    }
}
