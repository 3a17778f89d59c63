package io.tightbeam.transport.internal.call;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What travels beside a request's frame.
 *
 * @param servlet the servlet named, or empty text
 * @param timeoutMillis the time the caller had left when it sent the call, or 0 if it did not say
 * @param caller a gateway's {@linkplain Callers tag} for its own caller, or 0
 */
public record CallHeader(String servlet, long timeoutMillis, Map<String, String> context, long caller) {
    public static final CallHeader NONE = new CallHeader("", 0, Map.of());

    public static final int MAX_CONTEXT_ENTRIES = 32;
    public static final int MAX_CONTEXT_CHARS = 4096;

    public CallHeader(String servlet, long timeoutMillis, Map<String, String> context) {
        this(servlet, timeoutMillis, context, 0);
    }

    /** Returns the entries that fit the limits. Losing some trace baggage is better than losing the call. */
    public static Map<String, String> boundedContext(Map<String, String> context) {
        Map<String, String> kept = new LinkedHashMap<>();
        int chars = 0;
        for (Map.Entry<String, String> entry : context.entrySet()) {
            int size = entry.getKey().length() + entry.getValue().length();
            if (kept.size() < MAX_CONTEXT_ENTRIES && chars + size <= MAX_CONTEXT_CHARS) {
                chars += size;
                kept.put(entry.getKey(), entry.getValue());
            }
        }
        return kept;
    }

    /** Tracers copy context values into the logging context, where a line break could forge an entry. */
    public static boolean isLoggable(String value) {
        return value.chars().noneMatch(Character::isISOControl);
    }
}
