package io.tightbeam.spring.internal;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** Reports a YAML syntax error on what may be a secret, since the parser's own message quotes the line. */
final class YamlFailureAnalyzer extends AbstractFailureAnalyzer<MarkedYAMLException> {
    private static final Pattern SECRET =
            Pattern.compile("[A-Za-z0-9+/]{20,}|PRIVATE KEY|(password|pin|private-key|integrity-salt) *:");

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable root, MarkedYAMLException cause) {
        Mark mark = cause.getContextMark() != null ? cause.getContextMark() : cause.getProblemMark();
        if (mark == null || !SECRET.matcher(String.valueOf(cause.getMessage())).find()) {
            return null;
        }
        Mark end = cause.getProblemMark() != null ? cause.getProblemMark() : mark;
        return new FailureAnalysis(
                "A YAML file is malformed at line " + (end.getLine() + 1) + ", column " + (end.getColumn() + 1)
                        + ", in what begins at line " + (mark.getLine() + 1)
                        + ". The text is not shown, as it may be a secret.",
                "Indent every line of an inline key alike, with spaces, under 'private-key: |'. Quote passwords, and"
                        + " name each property once.",
                // The cause is logged at debug level, so it cannot be the parser's exception.
                new IllegalStateException("Malformed YAML"));
    }
}
