package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.security.cert.X509Certificate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks that a stream's request has the signer of those before it and, if it must be signed, follows the last one. */
record StreamLinkStage(@Nullable MessageType<?> type) implements Stage {
    @Override
    public Step run(Passage passage) {
        StreamedRequests stream = requireNonNull(passage.call.stream);
        Request first = stream.first();
        if (first != null && !isSameSigner(first.signer(), passage.request.signer())) {
            return passage.refuse(Outcome.failed(Status.FORBIDDEN, "The frames of one stream must have one signer"));
        }
        stream.chain.check(passage.request.frame, type);
        return Step.NEXT;
    }

    private static boolean isSameSigner(Optional<X509Certificate> one, Optional<X509Certificate> other) {
        return one.map(known -> other.isPresent() && Certificates.sameParty(known, other.get()))
                .orElse(other.isEmpty());
    }
}
