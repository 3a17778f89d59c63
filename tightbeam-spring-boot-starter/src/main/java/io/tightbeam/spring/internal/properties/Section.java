package io.tightbeam.spring.internal.properties;

import io.tightbeam.spring.internal.SetupException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Hands the properties under one prefix to core's builders, which judge them, and names any that is refused. */
public record Section(String prefix) {
    /** Passes {@code value} on, unless it is absent or blank. */
    public <T> void set(String key, @Nullable T value, Consumer<T> setter) {
        if (value != null && !(value instanceof String text && text.isBlank())) {
            convert(key, value, present -> {
                setter.accept(present);
                return present;
            });
        }
    }

    public <T, R> R convert(String key, T value, Function<T, R> converter) {
        try {
            return converter.apply(value);
        } catch (IllegalArgumentException e) {
            throw invalid(key, e);
        }
    }

    /** Runs the last step of a builder, which is when core compares the handshake with the address. */
    public <T> T checkingHandshake(Supplier<T> build) {
        try {
            return build.get();
        } catch (IllegalArgumentException | IllegalStateException e) {
            String message = String.valueOf(e.getMessage());
            if (message.startsWith("Handshake ")) {
                throw invalid("handshake", e);
            }
            if (message.contains("is not loopback")) {
                throw new SetupException(
                        message,
                        "Set " + prefix + ".handshake=none if the network is trusted, or give " + prefix
                                + ".address a loopback address",
                        e);
            }
            throw e;
        }
    }

    public SetupException invalid(String key, RuntimeException cause) {
        String property = prefix + "." + key;
        return new SetupException(
                "Property " + property + " is not valid: " + cause.getMessage(), "Correct " + property, cause);
    }
}
