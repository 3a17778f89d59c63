package io.tightbeam.transport.internal.call;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Refusal;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.Status;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** What a refusal observer is shown. */
public record RefusedCall(
        String servlet, Peer peer, Outcome outcome, Optional<Frame> frame, Optional<X509Certificate> signer)
        implements Refusal {
    private static final ThrottledLog LOG = new ThrottledLog(RefusalObserver.class);

    /** Tells each observer, whatever the others throw. */
    public void tell(List<RefusalObserver> observers) {
        for (RefusalObserver observer : observers) {
            try {
                observer.onRefusal(this);
            } catch (RuntimeException | Error e) {
                LOG.error().setCause(e).log("A refusal observer failed");
            }
        }
    }

    @Override
    public Status status() {
        return outcome.status();
    }

    @Override
    public String reason() {
        return PeerText.clean(outcome.reason());
    }

    @Override
    public boolean isUnprocessed() {
        return outcome.unprocessed();
    }

    @Override
    public String toString() {
        return "Refusal['" + servlet + "', " + peer.address() + ", " + status().label() + "]";
    }
}
