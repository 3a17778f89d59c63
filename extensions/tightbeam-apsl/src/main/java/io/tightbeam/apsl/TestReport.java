package io.tightbeam.apsl;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.report.Page;
import io.tightbeam.apsl.internal.tester.Outcome;
import io.tightbeam.test.csp.Transition;
import java.util.List;
import java.util.Optional;

/** The verdict and the coverage of one run. */
public final class TestReport {
    private final Actor actor;
    private final String method;
    private final Outcome outcome;

    TestReport(Actor actor, String method, Outcome outcome) {
        this.actor = actor;
        this.method = method;
        this.outcome = outcome;
    }

    public boolean passed() {
        return outcome.finding() == null;
    }

    public Optional<Failure> failure() {
        return Optional.ofNullable(outcome.finding()).map(Failure::new);
    }

    /** Returns this report, or throws {@link AssertionError} with its text if the run failed. */
    public TestReport assertPassed() {
        if (!passed()) {
            throw new AssertionError(toString());
        }
        return this;
    }

    public int steps() {
        return outcome.steps();
    }

    public int connections() {
        return outcome.connections();
    }

    /** The step after which no further transition was covered. */
    int lastNewTransition() {
        return outcome.lastGain();
    }

    /** The fields and constants that were in some message sent or received. */
    public Coverage messages() {
        return outcome.messages();
    }

    /** The transitions that were certainly taken, each as {@code From --event--> To}. */
    public Coverage transitions() {
        return new Coverage(transitions(true), transitions(false));
    }

    private List<String> transitions(boolean covered) {
        return actor.transitions().stream()
                .filter(step -> outcome.transitions().get(actor.number(step)) == covered)
                .map(Transition::toString)
                .toList();
    }

    /** Returns a page that stands alone, with the state graph and both kinds of coverage. */
    public String toHtml() {
        return Page.of(actor, this, outcome.transitions());
    }

    @Override
    public String toString() {
        return actor.process().name() + (passed() ? " passed" : " failed") + " (" + method + ", " + steps() + " steps, "
                + connections() + (connections() == 1 ? " connection)" : " connections)") + "\nMessages:    "
                + messages() + "\nTransitions: " + transitions()
                + failure().map(failure -> "\n" + failure).orElse("");
    }
}
