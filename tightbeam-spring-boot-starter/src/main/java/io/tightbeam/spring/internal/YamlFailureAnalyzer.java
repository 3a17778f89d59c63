package io.tightbeam.spring.internal;

import java.nio.charset.CharacterCodingException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Reports a YAML file in a legacy code page, and a syntax error on what may be a secret, whose line the parser would quote. */
final class YamlFailureAnalyzer extends AbstractFailureAnalyzer<YAMLException> {
    /** The parser shortens a long line with dots, which may take the property's name away. */
    private static final Pattern SECRET = Pattern.compile(
            "[A-Za-z0-9+/]{20,}|[\\w-]{40,}|PRIVATE KEY| \\.\\.\\. |(?i:password|pin|private-?key|salt) *[:=]");

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable root, YAMLException cause) {
        if (cause.getCause() instanceof CharacterCodingException) {
            return new FailureAnalysis(
                    "A YAML file, such as application.yml or one that it imports, is not UTF-8.",
                    "Save it as UTF-8. An accent in a comment is enough, and so is text appended in another encoding.",
                    cause);
        }
        return cause instanceof MarkedYAMLException marked ? hideLine(marked) : null;
    }

    private static @Nullable FailureAnalysis hideLine(MarkedYAMLException cause) {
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
