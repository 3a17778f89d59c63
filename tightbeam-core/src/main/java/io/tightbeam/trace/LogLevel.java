package io.tightbeam.trace;

/** The severities of RFC 5424, gravest first. Each ordinal is the RFC's number. */
public enum LogLevel {
    EMERGENCY,
    ALERT,
    CRITICAL,
    ERROR,
    WARNING,
    NOTICE,
    INFO,
    DEBUG;

    /** Returns whether this is as grave as {@code threshold}, or graver. */
    boolean isAtLeast(LogLevel threshold) {
        return compareTo(threshold) <= 0;
    }
}
