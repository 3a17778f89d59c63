package io.tightbeam.spring.internal;

import io.tightbeam.crypto.CredentialException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.util.StringUtils;

/** Reports unusable keys that the application's own beans loaded. */
@Order(Ordered.HIGHEST_PRECEDENCE + 1)
final class CredentialFailureAnalyzer extends AbstractFailureAnalyzer<CredentialException> {
    @Override
    protected FailureAnalysis analyze(Throwable root, CredentialException cause) {
        return new FailureAnalysis(cause.problem() + ".", StringUtils.capitalize(cause.fix()) + ".", cause);
    }
}
