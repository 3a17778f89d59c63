package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.Receptors;
import java.util.List;

/** Asks the receptors, which judge the decoded message. */
record ReceptorStage(List<ReceptorPolicy<? super Object>> receptors) implements Stage {
    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        Verdict verdict = Receptors.evaluate(receptors, requireNonNull(passage.request.message));
        if (call.trace != null) {
            call.trace.receptorsSaid(receptors, verdict);
        }
        return verdict.isAccepted() ? Step.NEXT : passage.refuse(Outcome.of(verdict, !call.handled));
    }
}
