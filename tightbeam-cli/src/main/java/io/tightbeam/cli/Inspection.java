package io.tightbeam.cli;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.Provenance;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One frame, and what has been found out about it. */
final class Inspection {
    final String name;
    final Frame frame;
    final List<Check> checks = new ArrayList<>();

    /** Set once the signature and frame integrity have held. */
    @Nullable
    Provenance provenance;

    /** Set once the message has been recovered and its proofs have held. */
    byte @Nullable [] message;

    boolean judgedAtSigning;

    enum Result {
        OK("ok"),
        UNCHECKED("NOT CHECKED"),
        ABSENT("absent"),
        FAILED("FAILED");

        final String label;

        Result(String label) {
            this.label = label;
        }
    }

    record Check(String subject, Result result, String detail) {}

    Inspection(String name, Frame frame) {
        this.name = name;
        this.frame = frame;
    }

    void add(String subject, Result result, String detail) {
        checks.add(new Check(subject, result, detail));
    }

    List<Check> failures() {
        return checks.stream().filter(check -> check.result() == Result.FAILED).toList();
    }

    int count(Result result) {
        return (int) checks.stream().filter(check -> check.result() == result).count();
    }
}
