package io.tightbeam.servlet;

import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.Optional;

/** Turns what a handler, interceptor or receptor throws into a refusal. It may run on an event loop. */
@FunctionalInterface
public interface ExceptionMapper {
    /** Returns the refusal for {@code failure}, or nothing to leave it to the next mapper and at last to {@code failed}. */
    Optional<Verdict> map(Throwable failure);

    /** Returns a mapper that answers {@code status}, with no reason, to exceptions of {@code type}. */
    static ExceptionMapper of(Class<? extends Throwable> type, Status status) {
        Optional<Verdict> refusal = Optional.of(Verdict.refuse(status));
        return failure -> type.isInstance(failure) ? refusal : Optional.empty();
    }
}
