package io.tightbeam.transport.internal.client;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.trust.KnownParty;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.spi.Dialect;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a client applies to each of its calls. */
public record ClientSettings(
        String name,
        Peer destination,
        Dialect dialect,
        Limits limits,
        Duration deadline,
        RestartPolicy restart,
        List<GatePolicy> gates,
        List<GatePolicy> replyGates,
        List<FrameInterceptor> interceptors,
        List<RefusalObserver> observers,
        Security security,
        @Nullable KnownParty recipient,
        @Nullable SharedKey sharedKey,
        FrameOpener opener,
        boolean nonBlocking,
        ObservationRegistry observations,
        TraceCollector trace,
        Clock clock) {

    /** Returns whether this client refuses the forms that a relay could alter. Only the standard dialect has others. */
    boolean isStrict() {
        return security.isStrict() && dialect.frames().bindsPurpose();
    }

    /**
     * Returns whether {@code peer} is believed when it says that a signed request was not processed. A relay cannot know:
     * it may have given the frame to another replica.
     */
    boolean believesUnprocessed(@Nullable Peer peer) {
        if (recipient == null) {
            return !security.isStrict();
        }
        return peer != null && SocketPeer.partyOf(peer).filter(recipient::is).isPresent();
    }
}
