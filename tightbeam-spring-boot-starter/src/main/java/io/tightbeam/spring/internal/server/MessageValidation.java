package io.tightbeam.spring.internal.server;

import io.tightbeam.transport.ReceptorPolicy;
import java.util.Optional;

/** Keeps Bean Validation's classes, which may be absent, out of the code that builds servlets. */
@FunctionalInterface
public interface MessageValidation {
    /** Returns the receptor that checks messages of {@code type}, or nothing if they have no constraints. */
    Optional<ReceptorPolicy<Object>> receptorFor(Class<?> type);
}
