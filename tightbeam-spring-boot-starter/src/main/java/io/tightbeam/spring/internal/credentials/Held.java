package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Reloadable;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * An identity, trust store or recipient that is in use, as health and gauges see it.
 *
 * @param name its property, without {@code tightbeam.}
 */
public record Held(String name, Supplier<List<X509Certificate>> certificates, Reloadable<?> value) {
    public Optional<X509Certificate> firstToExpire() {
        return certificates.get().stream().min(Comparator.comparing(X509Certificate::getNotAfter));
    }

    /** Returns the days until the first certificate expires, negative once it has, or NaN if there is none. */
    public double daysLeft() {
        return firstToExpire()
                .map(first ->
                        Duration.between(Instant.now(), first.getNotAfter().toInstant()))
                .map(left -> (double) left.toSeconds() / Duration.ofDays(1).toSeconds())
                .orElse(Double.NaN);
    }

    /** Returns why a replacement was refused. Only core's own messages are known to hold no key. */
    public Optional<String> reloadFailure() {
        return value.failure()
                .map(failure -> failure instanceof CredentialException
                        ? failure.getMessage()
                        : failure.getClass().getName());
    }
}
