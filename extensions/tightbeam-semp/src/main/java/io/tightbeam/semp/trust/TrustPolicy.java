package io.tightbeam.semp.trust;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.GatePolicy;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * An allowlist, and the suspicion that its peers have earned. Servers and gates that share a policy share its
 * quarantines, which last as long as the process. Thread-safe.
 */
public final class TrustPolicy {
    private static final ThrottledLog LOG = new ThrottledLog(TrustPolicy.class);
    private static final Logger AUDIT = LoggerFactory.getLogger(TrustPolicy.class);
    private static final int DEFAULT_LIMIT = 3;

    /** How many certificates that have left the allowlist are remembered, lest a reload lift a quarantine. */
    private static final int MAX_DEPARTED = 1024;

    final Set<Consumer<String>> onQuarantine = new CopyOnWriteArraySet<>();

    private final Supplier<Allowlist> allowlist;
    private final int limit;
    private final Map<String, Integer> suspicion = new ConcurrentHashMap<>();
    private final TrustGate gate = new TrustGate(this);

    private record Snapshot(
            String name, String fingerprint, Permissions permissions, int suspicion, boolean isQuarantined)
            implements PeerStanding {}

    private TrustPolicy(Supplier<Allowlist> allowlist, int limit) {
        this.allowlist = requireNonNull(allowlist, "allowlist");
        this.limit = Checks.range("suspicionLimit", limit, 0, 1_000_000);
    }

    /** Returns a policy that quarantines a peer once its suspicion passes three. */
    public static TrustPolicy of(Allowlist allowlist) {
        return of(Reloadable.of(allowlist), DEFAULT_LIMIT);
    }

    /** Returns a policy whose allowlist may be replaced. The supplier is asked for each call, and must not block. */
    public static TrustPolicy of(Supplier<Allowlist> allowlist, int suspicionLimit) {
        return new TrustPolicy(allowlist, suspicionLimit);
    }

    /**
     * Returns a gate for a tightbeam server. It judges the certificate of the connection, as calling {@code
     * SERVLET:call/1}. A denied call raises suspicion, and a permitted one lowers it.
     */
    public GatePolicy gate() {
        return gate;
    }

    /** Returns how often the gate has refused a call, by reason. */
    public Map<String, Long> gateFailures() {
        return gate.tally.counts();
    }

    /** Returns every certificate in the allowlist. */
    public List<PeerStanding> peers() {
        return allowlist.get().entries().stream()
                .<PeerStanding>map(entry -> {
                    int score = suspicion.getOrDefault(entry.fingerprint(), 0);
                    return new Snapshot(entry.name(), entry.fingerprint(), entry.permissions(), score, score > limit);
                })
                .toList();
    }

    /** Clears the suspicion and any quarantine of the peer with this name or fingerprint; false if there is none. */
    public boolean reset(String peer) {
        List<Allowlist.Entry> named = allowlist.get().entries().stream()
                .filter(entry ->
                        entry.name().equals(peer) || entry.fingerprint().equals(Allowlist.plain(peer)))
                .toList();
        for (Allowlist.Entry entry : named) {
            suspicion.remove(entry.fingerprint());
            AUDIT.warn("The suspicion of {} was reset", entry.name());
        }
        return !named.isEmpty();
    }

    /** Returns the entry of a peer that is listed and not in quarantine, or throws {@link Refusal}. */
    Allowlist.Entry admit(X509Certificate certificate) {
        Allowlist.Entry entry = allowlist.get().find(Allowlist.fingerprint(certificate));
        if (entry == null) {
            throw Fault.WHITELIST_REJECT.because(Certificates.describe(certificate) + " is not in the allowlist");
        }
        if (suspicion.getOrDefault(entry.fingerprint(), 0) > limit) {
            throw Fault.QUARANTINED.because(entry.name() + " awaits an operator's reset");
        }
        return entry;
    }

    synchronized void raise(Allowlist.Entry peer) {
        Allowlist current = allowlist.get();
        if (suspicion.size() > current.entries().size() + MAX_DEPARTED) {
            suspicion.keySet().removeIf(fingerprint -> current.find(fingerprint) == null);
        }
        if (suspicion.getOrDefault(peer.fingerprint(), 0) > limit) {
            return;
        }
        int score = suspicion.merge(peer.fingerprint(), 1, Integer::sum);
        if (score > limit) {
            onQuarantine.forEach(listener -> listener.accept(peer.fingerprint()));
            AUDIT.warn("{} is quarantined until an operator resets it", peer.name());
        } else {
            LOG.warn().log("The suspicion of {} rose to {}; quarantine begins above {}", peer.name(), score, limit);
        }
    }

    /** A call that was under way when its peer was quarantined lifts nothing by succeeding. */
    void lower(Allowlist.Entry peer) {
        suspicion.computeIfPresent(peer.fingerprint(), (same, score) -> {
            if (score > limit) {
                return score;
            }
            LOG.at(Level.INFO).log("The suspicion of {} fell to {}", peer.name(), score - 1);
            return score == 1 ? null : score - 1;
        });
    }
}
