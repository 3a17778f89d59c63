package io.tightbeam.trace;

/** How much a collector records. Immutable. */
public final class TraceSettings {
    private static final TraceSettings DEFAULTS = new TraceSettings(0, 1024);
    private static final int PAYLOADS = 1;
    private static final int INTERNAL_DETAIL = 2;
    private static final int DURATIONS = 4;
    private static final int ENABLED_SETS = 8;
    private static final int REFUSALS = 16;
    private static final int DIVERGENCES = 32;

    private final int switches;
    private final int maxEvents;

    private TraceSettings(int switches, int maxEvents) {
        this.switches = switches;
        this.maxEvents = maxEvents;
    }

    /** Returns settings with every switch off and room for 1,024 events. */
    public static TraceSettings defaults() {
        return DEFAULTS;
    }

    /** Returns the defaults with payloads, internal detail and durations on. */
    public static TraceSettings detailed() {
        return DEFAULTS.with(PAYLOADS | INTERNAL_DETAIL | DURATIONS, true);
    }

    /** Sets whether an event keeps the hash of its value. */
    public TraceSettings withPayloads(boolean on) {
        return with(PAYLOADS, on);
    }

    /** Sets whether {@linkplain EventKind#isHidden() hidden} events are recorded. */
    public TraceSettings withInternalDetail(boolean on) {
        return with(INTERNAL_DETAIL, on);
    }

    /** Sets whether events have times and durations. With a real clock, no two runs then hash alike. */
    public TraceSettings withDurations(boolean on) {
        return with(DURATIONS, on);
    }

    /** Sets whether {@link EventKind#ENABLED_SET_SAMPLE} events are recorded. */
    public TraceSettings withEnabledSets(boolean on) {
        return with(ENABLED_SETS, on);
    }

    /** Sets whether {@link EventKind#REFUSAL_SNAPSHOT} events are recorded. */
    public TraceSettings withRefusals(boolean on) {
        return with(REFUSALS, on);
    }

    /** Sets whether {@link EventKind#DIVERGENCE_DETECT} events are recorded. */
    public TraceSettings withDivergences(boolean on) {
        return with(DIVERGENCES, on);
    }

    /** Sets how many events are kept. One more becomes a warning flagged as overflow, and the rest are dropped. */
    public TraceSettings withMaxEvents(int maxEvents) {
        if (maxEvents < 1 || maxEvents == Integer.MAX_VALUE) {
            throw new IllegalArgumentException("maxEvents must be from 1 to 2^31-2, but is " + maxEvents);
        }
        return new TraceSettings(switches, maxEvents);
    }

    /** Returns whether an event keeps the hash of its value. */
    boolean payloads() {
        return has(PAYLOADS);
    }

    /** Returns whether events have times and durations. */
    boolean durations() {
        return has(DURATIONS);
    }

    /** Returns how many events are kept. */
    int maxEvents() {
        return maxEvents;
    }

    /** Returns whether events of this kind are recorded. */
    public boolean records(EventKind kind) {
        return switch (kind) {
            case ENABLED_SET_SAMPLE -> has(ENABLED_SETS);
            case REFUSAL_SNAPSHOT -> has(REFUSALS);
            case DIVERGENCE_DETECT -> has(DIVERGENCES);
            default -> !kind.isHidden() || has(INTERNAL_DETAIL);
        };
    }

    private boolean has(int bit) {
        return (switches & bit) != 0;
    }

    private TraceSettings with(int bits, boolean on) {
        return new TraceSettings(on ? switches | bits : switches & ~bits, maxEvents);
    }
}
