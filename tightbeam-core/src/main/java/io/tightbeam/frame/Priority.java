package io.tightbeam.frame;

/** How urgent a frame is, most urgent first. A frame without a priority counts as {@link #NORMAL}. */
public enum Priority {
    CRITICAL,
    TOP,
    HIGH,
    NORMAL,
    LOW,
    BULK,
    HEARTBEAT
}
