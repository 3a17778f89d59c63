package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.frame.FrameException;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks the gates, which judge a frame before anything in it is believed. */
record GateStage(List<GatePolicy> gates) implements Stage {
    static @Nullable GateStage of(List<GatePolicy> gates) {
        return gates.isEmpty() ? null : new GateStage(gates);
    }

    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        for (int i = 0; i < gates.size(); i++) {
            Verdict verdict;
            try {
                verdict = gates.get(i).evaluate(passage.request.frame, call);
            } catch (FrameException e) {
                // Gates of raw frames and of streams may verify frames themselves, so this is then the sender's fault.
                boolean sendersFault = call.handled || call.route.servlet.requestType() == null;
                return sendersFault
                        ? passage.fail(e)
                        : passage.refuse(call.server.failures().explain(e, true, call));
            }
            if (call.trace != null) {
                call.trace.gateSaid(verdict);
            }
            if (!verdict.isAccepted()) {
                return passage.refuse(Outcome.of(verdict, !call.handled));
            }
        }
        return Step.NEXT;
    }
}
