package io.tightbeam.frame.internal;

import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.Security;
import io.tightbeam.der.Oid;
import io.tightbeam.frame.FrameException;
import java.util.Optional;

/** Refuses the algorithms that a frame names but the receiver does not know or allow. */
public final class Allowed {
    private Allowed() {}

    public static <A extends Algorithm> A require(Optional<A> known, Oid named, Security security) {
        if (known.isEmpty()) {
            throw new FrameException(FrameException.Fault.WRONG_ALGORITHM, "Algorithm " + named + " is not supported");
        }
        return require(known.get(), security);
    }

    public static <A extends Algorithm> A require(A algorithm, Security security) {
        if (!security.allows(algorithm)) {
            throw new FrameException(
                    FrameException.Fault.WRONG_ALGORITHM,
                    algorithm + " is not allowed; the profiles accepted are " + security.acceptedProfiles());
        }
        return algorithm;
    }
}
