package io.tightbeam.trace;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.PlainText;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.MarkerFactory;
import org.slf4j.event.Level;

/**
 * Writes a collector's events to an SLF4J logger as they happen. Immutable.
 *
 * <p>Each line has a marker named after its {@link LogLevel}, since SLF4J has fewer levels, and the key-value pairs
 * {@code trace}, {@code component} and {@code severity}. An event that names no component belongs to its {@linkplain
 * EventKind#phase() phase}, in lower case. Give a collector several logs to fan out.
 */
public final class TraceLog {
    private final Logger logger;
    private final LogLevel threshold;
    private final Map<String, LogLevel> components;
    private final LogLevel defaultLevel;

    private TraceLog(Logger logger, LogLevel threshold, Map<String, LogLevel> components, LogLevel defaultLevel) {
        this.logger = requireNonNull(logger, "logger");
        this.threshold = requireNonNull(threshold, "threshold");
        this.components = Map.copyOf(components);
        this.defaultLevel = requireNonNull(defaultLevel, "defaultLevel");
    }

    /** Returns a log that hands every event to {@code logger}, whose own level still applies. */
    public static TraceLog to(Logger logger) {
        return new TraceLog(logger, LogLevel.DEBUG, Map.of(), LogLevel.INFO);
    }

    /** Passes only events at least as grave as {@code threshold}. */
    public TraceLog atLeast(LogLevel threshold) {
        return new TraceLog(logger, threshold, components, defaultLevel);
    }

    /** Gives one component a threshold of its own, higher or lower. */
    public TraceLog atLeast(String component, LogLevel threshold) {
        Map<String, LogLevel> more = new HashMap<>(components);
        more.put(component, threshold);
        return new TraceLog(logger, this.threshold, more, defaultLevel);
    }

    /**
     * Sets the level of events that name none; {@code INFO} unless set. Errors, warnings and refusals, and hidden
     * events keep theirs: {@code ERROR}, {@code WARNING} and {@code DEBUG}.
     */
    public TraceLog defaultLevel(LogLevel level) {
        return new TraceLog(logger, threshold, components, level);
    }

    void write(long traceId, TraceEvent event, @Nullable LogLevel given, @Nullable String named) {
        LogLevel level = given != null ? given : levelOf(event.kind());
        String component = named != null ? named : event.kind().phase().name().toLowerCase(Locale.ROOT);
        if (level.isAtLeast(components.getOrDefault(component, threshold))) {
            logger.atLevel(toSlf4j(level))
                    .addMarker(MarkerFactory.getMarker(level.name()))
                    .addKeyValue("trace", traceId)
                    .addKeyValue("component", PlainText.escape(component))
                    .addKeyValue("severity", level.ordinal())
                    .log("{}", event);
        }
    }

    private LogLevel levelOf(EventKind kind) {
        return switch (kind) {
            case ERROR -> LogLevel.ERROR;
            case WARN, GATE_REJECT -> LogLevel.WARNING;
            default -> kind.isHidden() ? LogLevel.DEBUG : defaultLevel;
        };
    }

    private static Level toSlf4j(LogLevel level) {
        return switch (level) {
            case EMERGENCY, ALERT, CRITICAL, ERROR -> Level.ERROR;
            case WARNING -> Level.WARN;
            case NOTICE, INFO -> Level.INFO;
            case DEBUG -> Level.DEBUG;
        };
    }
}
