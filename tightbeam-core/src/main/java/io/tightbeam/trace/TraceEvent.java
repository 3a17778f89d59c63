package io.tightbeam.trace;

import io.tightbeam.internal.util.PlainText;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * One step of an execution.
 *
 * @param sequence its place in the trace, counted from 0
 * @param label present exactly if the kind's phase is assertion or process; at most 256 characters
 * @param tags sorted; at most 16, of 256 characters each
 * @param payload the {@linkplain Hash#ofValue hash} of the value recorded with it
 * @param time when it happened, on a monotonic clock that starts with the trace
 * @param duration how long the work that it ends took
 * @param extras at most 8 numbers that are no secret, such as sizes and counts
 */
public record TraceEvent(
        int sequence,
        EventKind kind,
        Optional<String> label,
        Set<String> tags,
        Optional<Hash> payload,
        Optional<Duration> time,
        Optional<Duration> duration,
        Set<Flag> flags,
        List<Long> extras) {

    static final int MAX_TAGS = 16;
    static final int MAX_EXTRAS = 8;
    private static final int MAX_TEXT = 256;
    private static final String EVENT_URN = ":instrumentation:event/";
    private static final Duration LONGEST = Duration.ofNanos(Long.MAX_VALUE);

    /** A mark on an event. Each ordinal is the bit that evidence stores. */
    public enum Flag {
        ASSERT_FAIL,
        HIDDEN,
        DIVERGENCE,
        /** Events were lost here. */
        OVERFLOW
    }

    /** Checks the rules above, and throws {@link IllegalArgumentException} without quoting any text. */
    public TraceEvent {
        require(sequence >= 0, "The sequence number must not be negative");
        if (label.isPresent() != kind.isLabelled()) {
            throw new IllegalArgumentException(
                    "An event of kind " + kind.label() + (kind.isLabelled() ? " needs a label" : " has no label"));
        }
        require(label.map(TraceEvent::fits).orElse(true), "A label must be 1 to 256 characters of valid Unicode");
        require(tags.size() <= MAX_TAGS, "An event has at most 16 tags");
        require(tags.stream().allMatch(TraceEvent::fits), "A tag must be 1 to 256 characters of valid Unicode");
        require(fits(time) && fits(duration), "A time or duration must be from 0 to 2^63-1 nanoseconds");
        require(extras.size() <= MAX_EXTRAS, "An event has at most 8 extras");
        tags = tags.isEmpty() ? Set.of() : Collections.unmodifiableSet(new TreeSet<>(List.copyOf(tags)));
        flags = flags.isEmpty() ? Set.of() : Collections.unmodifiableSet(EnumSet.copyOf(flags));
        extras = List.copyOf(extras);
    }

    /**
     * Returns what specs and models call this event.
     *
     * <p>That is its label, or just {@code foo} for {@code urn:any:instrumentation:event/foo}. An event without one
     * goes by its kind, such as {@code gate_accept}. The four meta kinds go by {@code trace_start} and the like, which
     * leaves {@code start} and {@code error} free as labels.
     */
    public String name() {
        if (label.isEmpty()) {
            return kind.phase() == EventKind.Phase.META ? "trace_" + kind.label() : kind.label();
        }
        String text = label.get();
        int at = text.regionMatches(true, 0, "urn:", 0, 4) ? text.indexOf(EVENT_URN) : -1;
        return at < 0 ? text : text.substring(at + EVENT_URN.length());
    }

    /** Returns whether {@code name} is this event's {@link #name()} or its whole label. */
    public boolean matches(String name) {
        return name.equals(name()) || name.equals(label.orElse(null));
    }

    /** Returns what follows the colon in the first tag of the form {@code key:value}. */
    public Optional<String> tag(String key) {
        String prefix = key + ":";
        return tags.stream()
                .filter(tag -> tag.startsWith(prefix))
                .findFirst()
                .map(tag -> tag.substring(prefix.length()));
    }

    /** Returns one line, in which anything that could break or disguise a line is escaped. */
    @Override
    public String toString() {
        StringBuilder line = new StringBuilder("#" + sequence + " " + name());
        if (!tags.isEmpty()) {
            line.append(' ').append(tags);
        }
        payload.ifPresent(hash -> line.append(" value=").append(hash.toString(), 0, 12));
        if (!extras.isEmpty()) {
            line.append(" extras=").append(extras);
        }
        time.ifPresent(at -> line.append(" at=").append(millis(at)));
        duration.ifPresent(took -> line.append(" took=").append(millis(took)));
        flags.forEach(flag -> line.append(' ').append(flag));
        return PlainText.escape(line.toString());
    }

    private static String millis(Duration duration) {
        return BigDecimal.valueOf(duration.toNanos(), 6).stripTrailingZeros().toPlainString() + "ms";
    }

    private static boolean fits(String text) {
        return !text.isEmpty()
                && text.length() <= MAX_TEXT
                && text.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE);
    }

    private static boolean fits(Optional<Duration> span) {
        return span.isEmpty() || (!span.get().isNegative() && span.get().compareTo(LONGEST) <= 0);
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalArgumentException(rule);
        }
    }
}
