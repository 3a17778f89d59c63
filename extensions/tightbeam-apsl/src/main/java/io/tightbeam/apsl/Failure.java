package io.tightbeam.apsl;

import io.tightbeam.apsl.internal.tester.Finding;
import io.tightbeam.apsl.internal.tester.TraceFile;
import java.util.List;
import java.util.stream.Collectors;

/** What an implementation did that its actor cannot, with the shortest way to it that was found. */
public final class Failure {
    /** What went wrong. */
    public enum Kind {
        /** It sent a message that was not allowed then, or bytes that are no message. */
        WRONG_OUTPUT,
        /** It owed a message or the end of the connection, or it stopped reading. */
        TIMEOUT,
        /** It ended the connection where its actor cannot quit. */
        CLOSED,
        /** It took one connection but not the next. */
        UNREACHABLE
    }

    private static final int SHOWN = 40;

    private final Finding finding;

    Failure(Finding finding) {
        this.finding = finding;
    }

    public Kind kind() {
        return finding.kind();
    }

    /** Says what was expected, and what happened. */
    public String problem() {
        return finding.problem();
    }

    /** What happened on the connection before the fault, each as {@code send Name} or {@code receive Name}. */
    public List<String> events() {
        return finding.events();
    }

    /** Whether the fault came again on a fresh connection. If not, it depends on timing or on earlier connections. */
    public boolean isReproduced() {
        return finding.reproduced();
    }

    /** Returns the text of a file for {@link Tester#replay}. It holds every byte sent, overridden values too. */
    public String trace() {
        return TraceFile.write(finding);
    }

    @Override
    public String toString() {
        int hidden = Math.max(0, events().size() - SHOWN);
        int inputs = finding.inputs().size();
        String unrepeated = kind() == Kind.UNREACHABLE ? "" : "It did not come again on a fresh connection. ";
        String origin = !isReproduced()
                ? unrepeated + "It came after:"
                : inputs < finding.inputsBefore()
                        ? "Shrunk from " + finding.inputsBefore() + " inputs to " + inputs + ":"
                        : "It comes after:";
        return problem() + "\n" + origin + "\n  connect" + (hidden == 0 ? "" : "\n  (" + hidden + " more)")
                + events().stream().skip(hidden).map(event -> "\n  " + event).collect(Collectors.joining());
    }
}
