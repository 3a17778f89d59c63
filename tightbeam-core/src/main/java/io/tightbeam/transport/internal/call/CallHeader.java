package io.tightbeam.transport.internal.call;

import java.util.Map;

/**
 * What travels beside a request's frame.
 *
 * @param servlet the servlet named, or empty text
 * @param timeoutMillis the time the caller had left when it sent the call, or 0 if it did not say
 */
public record CallHeader(String servlet, long timeoutMillis, Map<String, String> context) {
    public static final CallHeader NONE = new CallHeader("", 0, Map.of());
}
