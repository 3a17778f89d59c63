package io.tightbeam.crypto.internal.requests;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.internal.util.ThrottledLog;
import java.security.cert.X509Certificate;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of this end's own private keys failed to answer. That says nothing about the peer or its frame. */
public final class KeyUnavailableException extends IllegalStateException {
    /** What a peer is told. It names neither the key nor the cause. */
    public static final String REASON = "A private key cannot be reached";

    private static final ThrottledLog LOG = new ThrottledLog(Identity.class);
    private static final int MAX_CAUSES = 16;

    private KeyUnavailableException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Logs that the key of {@code certificate} could not do {@code action}, and returns the exception to throw. */
    static KeyUnavailableException logged(X509Certificate certificate, String action, Throwable cause) {
        String message = "The key of " + Certificates.describe(certificate) + " could not " + action;
        LOG.error().setCause(cause).log("{}", message);
        return new KeyUnavailableException(message, cause);
    }

    /** Returns whether {@code failure} is this exception or was caused by it. */
    public static boolean caused(@Nullable Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .anyMatch(KeyUnavailableException.class::isInstance);
    }
}
