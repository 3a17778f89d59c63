package io.tightbeam.spring.internal.actuator;

import io.tightbeam.spring.internal.properties.Secrets;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import java.util.List;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;

/**
 * Hides secrets from {@code env} and {@code configprops} even where values are shown. One is known by its value too,
 * since it also appears in the variable that a placeholder took it from, and in the command line.
 */
public final class SecretSanitizer implements SanitizingFunction {
    /** A shorter secret would turn up by chance inside many harmless values. */
    private static final int MIN_CONTAINED = 8;

    private final List<String> secrets;

    public SecretSanitizer(TightbeamProperties properties) {
        this(Secrets.valuesIn(properties));
    }

    /** Hides an extension's secrets, of which locations are none. */
    public SecretSanitizer(List<String> values) {
        secrets = values.stream().filter(value -> !isLocation(value)).toList();
    }

    @Override
    public SanitizableData apply(SanitizableData data) {
        String value = String.valueOf(data.getValue()).strip();
        boolean secret = (Secrets.isSecret(data.getKey()) && !isLocation(value))
                || value.contains("PRIVATE KEY-----")
                || secrets.stream().anyMatch(each -> holds(value, each));
        return secret && data.getValue() != null ? data.withSanitizedValue() : data;
    }

    private static boolean holds(String value, String secret) {
        return secret.length() >= MIN_CONTAINED
                ? value.contains(secret)
                : value.equals(secret) || value.contains("=" + secret) || value.contains('"' + secret + '"');
    }

    private static boolean isLocation(String value) {
        return value.matches("(file|classpath):.*");
    }
}
