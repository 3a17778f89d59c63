package io.tightbeam.spring.internal.properties;

import io.tightbeam.spring.internal.SetupException;
import java.nio.file.Path;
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

    /** Reads the path of a directory that is made if it is missing, where a slip would otherwise pass unseen. */
    public Path directory(String key, String value) {
        return convert(key, value.strip().replaceFirst("^file:", ""), text -> {
            if (text.contains("${")) {
                throw new IllegalArgumentException("'" + text + "' refers to a variable that is not set");
            }
            if (text.matches("~([/\\\\].*)?")) {
                throw new IllegalArgumentException("only a shell expands ~, so write ${user.home}");
            }
            return Path.of(text);
        });
    }

    /** Runs the last step of a builder, which is when core looks the handshake up in the dialect. */
    public <T> T checkingHandshake(Supplier<T> build) {
        try {
            return build.get();
        } catch (IllegalArgumentException e) {
            throw String.valueOf(e.getMessage()).startsWith("Handshake ") ? invalid("handshake", e) : e;
        }
    }

    public SetupException invalid(String key, RuntimeException cause) {
        String property = prefix + "." + key;
        return new SetupException(
                "Property " + property + " is not valid: " + cause.getMessage(), "Correct " + property, cause);
    }
}
