package io.tightbeam.semp.trust;

import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.frame.Frame;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.semp.internal.net.Tally;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.PeerTrust;
import io.tightbeam.transport.internal.call.ServletNames;
import java.util.Set;

/** Applies a {@link TrustPolicy} to tightbeam calls. A refusal gives no reason, as in TRUST. */
final class TrustGate implements GatePolicy {
    private static final Set<String> COLONY_SERVLETS = Set.of(Command.SERVLET, HiveRequest.SERVLET);

    final Tally tally = new Tally(TrustPolicy.class, Set.of());

    private final TrustPolicy policy;

    TrustGate(TrustPolicy policy) {
        this.policy = policy;
    }

    @Override
    public Verdict evaluate(Frame frame, CallInfo call) {
        Peer peer = call.peer();
        // A TRUST server has judged its own peers, and a colony's trust store its registrations and heartbeats.
        if (peer instanceof TrustPeer || (PeerTrust.of(peer).isMember() && COLONY_SERVLETS.contains(call.servlet()))) {
            return Verdict.accept();
        }
        try {
            Allowlist.Entry entry = policy.admit(
                    peer.certificate().orElseThrow(() -> Fault.WHITELIST_REJECT.because("it has no certificate")));
            Mfa called = Mfa.ofServlet(call.servlet().isEmpty() ? ServletNames.FOREIGN : call.servlet());
            if (!entry.permissions().permit(called)) {
                policy.raise(entry);
                throw Fault.PERMISSION_DENIED.because(entry.name() + " may not call " + called);
            }
            policy.lower(entry);
            return Verdict.accept();
        } catch (Refusal e) {
            tally.record(peer.address(), e);
            return Verdict.refuse(peer.certificate().isEmpty() ? Status.UNAUTHORIZED : Status.FORBIDDEN);
        }
    }

    @Override
    public boolean isNonBlocking() {
        return true;
    }
}
