package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Party;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.Optional;

/** Checks that a stream's request has the signer of those before it and, if it is signed, follows the last one. */
record StreamLinkStage(boolean strict) implements Stage {
    @Override
    public Step run(Passage passage) {
        StreamedRequests stream = requireNonNull(passage.call.stream);
        Request first = stream.first();
        if (first != null && !isSameSigner(first.party(), passage.request.party())) {
            return passage.refuse(Outcome.failed(Status.FORBIDDEN, "The frames of one stream must have one signer"));
        }
        stream.chain.check(passage.request.frame, stream.isLinked(passage.request));
        return Step.NEXT;
    }

    private boolean isSameSigner(Optional<Party> one, Optional<Party> other) {
        return one.map(known -> other.isPresent() && known.isSameAs(other.get(), strict))
                .orElse(other.isEmpty());
    }
}
