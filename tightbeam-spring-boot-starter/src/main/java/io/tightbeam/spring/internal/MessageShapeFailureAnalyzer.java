package io.tightbeam.spring.internal;

import io.tightbeam.der.MessageShapeException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.util.StringUtils;

/** Reports a message type that cannot be mapped to DER, wherever it was first used. */
final class MessageShapeFailureAnalyzer extends AbstractFailureAnalyzer<MessageShapeException> {
    @Override
    protected FailureAnalysis analyze(Throwable root, MessageShapeException cause) {
        return new FailureAnalysis(
                "A message type cannot be encoded. " + cause.path() + ": " + cause.problem() + ".",
                StringUtils.capitalize(cause.fix()) + ".",
                cause);
    }
}
