package io.tightbeam.servlet.internal;

import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns an exception into what the caller is told. The details go to the log alone. */
public record Failures(List<ExceptionMapper> mappers) {
    public static final String NO_REPLY_KEY =
            "The reply is confidential, so the request must use a shared key or be signed by a key that can decrypt";

    private static final ThrottledLog LOG = new ThrottledLog(Server.class);

    /** Returns the outcome for {@code thrown}; it has a cause only if the fault is the servlet's own. */
    public Outcome explain(Throwable thrown, boolean unprocessed, CallInfo call) {
        Throwable failure = Futures.unwrap(thrown);
        Verdict refusal = refusalFor(failure);
        if (refusal != null) {
            return Outcome.of(refusal, unprocessed);
        }
        LOG.error().setCause(failure).log("Servlet '{}' failed on a call from {}", call.servlet(), call.peer());
        return new Outcome(Status.FAILED, "", unprocessed, failure);
    }

    public Status statusOf(Throwable thrown) {
        Verdict refusal = refusalFor(Futures.unwrap(thrown));
        return refusal == null ? Status.FAILED : refusal.status();
    }

    private @Nullable Verdict refusalFor(Throwable failure) {
        if (failure instanceof StatusException refusal) {
            return Verdict.refuse(refusal.status(), refusal.reason());
        }
        if (KeyUnavailableException.caused(failure)) {
            return Verdict.refuse(Status.UNAVAILABLE, KeyUnavailableException.REASON);
        }
        for (ExceptionMapper mapper : mappers) {
            try {
                Verdict verdict = mapper.map(failure).orElse(Verdict.accept());
                if (!verdict.isAccepted()) {
                    return verdict;
                }
            } catch (RuntimeException e) {
                LOG.error().setCause(e).log("An exception mapper failed");
            }
        }
        return null;
    }
}
