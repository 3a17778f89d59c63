package io.tightbeam.transport.internal.call;

import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Verdict;
import java.util.List;

/** Runs receptors in order. */
public final class Receptors {
    private Receptors() {}

    /** Returns the first refusal, or acceptance if there is none. */
    public static <T> Verdict evaluate(List<ReceptorPolicy<? super T>> receptors, T message) {
        Verdict verdict = Verdict.accept();
        for (int i = 0; i < receptors.size() && verdict.isAccepted(); i++) {
            verdict = receptors.get(i).evaluate(message);
        }
        return verdict;
    }
}
