package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Failure;
import java.util.List;

/**
 * A fault, with what led to it on its connection.
 *
 * @param inputsBefore how many inputs it took before shrinking
 * @param reproduced whether it came again on a fresh connection
 */
public record Finding(
        Failure.Kind kind,
        String problem,
        List<Input> inputs,
        List<String> events,
        int inputsBefore,
        boolean reproduced) {
    static Finding of(Fault fault, Session session) {
        return new Finding(
                fault.kind(),
                String.valueOf(fault.getMessage()),
                List.copyOf(session.inputs),
                List.copyOf(session.events),
                session.inputs.size(),
                false);
    }

    Finding shrunkTo(Finding smaller) {
        return new Finding(kind, smaller.problem, smaller.inputs, smaller.events, inputsBefore, true);
    }
}
