package io.tightbeam.servlet;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.PeerTrust;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The gates that keep a colony's members and its callers each to their own business. */
final class ColonyGates {
    private static final Verdict NOT_A_MEMBER =
            Verdict.refuse(Status.FORBIDDEN, "The connection's certificate is not in the colony's trust store");
    private static final Verdict NOT_A_CALLER =
            Verdict.refuse(Status.FORBIDDEN, "The connection's certificate is trusted as a hive's, not as a caller's");

    private ColonyGates() {}

    /** Puts a gate before {@code gates} that keeps out peers who were let in only as members. */
    static List<GatePolicy> forCallers(List<GatePolicy> gates) {
        GatePolicy callers =
                (frame, call) -> PeerTrust.of(call.peer()) == PeerTrust.MEMBER ? NOT_A_CALLER : Verdict.accept();
        return Stream.concat(Stream.of(new Declared(callers, true)), gates.stream())
                .toList();
    }

    /**
     * Returns the gates for the colony's own messages. The server's gates judge them too, but load is no reason to turn a
     * member away: a colony must be able to grow, and to find its dead, under overload.
     */
    static List<GatePolicy> forControl(List<GatePolicy> gates, boolean peersAreIdentified) {
        List<GatePolicy> all = new ArrayList<>();
        if (peersAreIdentified) {
            all.add(new Declared((frame, call) -> isMember(call) ? Verdict.accept() : NOT_A_MEMBER, true));
        }
        for (GatePolicy gate : gates) {
            GatePolicy lenient = (frame, call) -> {
                Verdict verdict = gate.evaluate(frame, call);
                return verdict.status() == Status.BUSY && (isMember(call) || !peersAreIdentified)
                        ? Verdict.accept()
                        : verdict;
            };
            all.add(new Declared(lenient, gate.isNonBlocking()));
        }
        return all;
    }

    private static boolean isMember(CallInfo call) {
        return PeerTrust.of(call.peer()).isMember();
    }

    private record Declared(GatePolicy gate, boolean isNonBlocking) implements GatePolicy {
        @Override
        public Verdict evaluate(Frame frame, CallInfo call) {
            return gate.evaluate(frame, call);
        }
    }
}
