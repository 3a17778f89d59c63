package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;

/** The stored certificates, and the search for a path from a leaf to one of them. Thread-safe. */
public final class Anchors {
    /** A stranger chooses the certificates, and eight that name each other can be ordered in thousands of ways. */
    private static final int MAX_STEPS = 32;

    private final Set<X509Certificate> stored;
    private final Map<X500Principal, List<X509Certificate>> bySubject;
    private final Pkix pkix = new Pkix();

    public Anchors(List<X509Certificate> certificates) {
        this.stored = Set.copyOf(certificates);
        this.bySubject = Map.copyOf(
                certificates.stream().collect(Collectors.groupingBy(X509Certificate::getSubjectX500Principal)));
    }

    public boolean holds(X509Certificate certificate) {
        return stored.contains(certificate);
    }

    /**
     * Returns what {@code policy} says of the first path that it accepts, or throws the most telling refusal. It sees
     * only paths, leaf first, that are known to reach a stored certificate.
     */
    public <T> T accept(List<X509Certificate> presented, Instant at, Function<List<X509Certificate>, T> policy) {
        X509Certificate leaf = presented.get(0);
        if (stored.contains(leaf)) {
            return policy.apply(withStoredIssuers(List.of(leaf), at));
        }
        Search search = new Search(presented);
        search.extend(List.of(leaf));
        TrustException refusal = null;
        boolean telling = false;
        for (List<X509Certificate> found : search.paths) {
            List<X509Certificate> path = withStoredIssuers(found, at);
            try {
                pkix.validate(path, at);
                return policy.apply(path);
            } catch (TrustException e) {
                // Two CAs share a name while a key is rolled over, and the wrong one's complaint would mislead.
                if (!telling) {
                    telling = Bouncy.issued(found.get(found.size() - 1), found.get(found.size() - 2));
                    refusal = refusal == null || telling ? e : refusal;
                }
            }
        }
        throw refusal != null ? refusal : unanchored(search.longest);
    }

    /**
     * Returns the first of {@code chosen} followed by its issuers up to a stored one, or alone if they are not known.
     * Signatures are checked, and nothing else.
     *
     * @param chosen a certificate and any of its issuers, which the application has configured
     * @param validated the CAs of a peer's path that has been validated, in order. They are asked last
     */
    @SuppressWarnings("JavaUtilDate")
    public List<X509Certificate> pathOf(List<X509Certificate> chosen, List<X509Certificate> validated) {
        X509Certificate leaf = chosen.get(0);
        List<X509Certificate> path = List.of(leaf);
        while (true) {
            List<X509Certificate> anchored =
                    withStoredIssuers(path, leaf.getNotBefore().toInstant());
            if (anchored.size() > path.size()) {
                return anchored;
            }
            List<X509Certificate> below = path;
            X509Certificate top = below.get(below.size() - 1);
            Optional<X509Certificate> issuer = chosen.stream()
                    .filter(each -> !below.contains(each) && Bouncy.issued(each, top))
                    .findFirst();
            if (issuer.isEmpty()) {
                return withPeersIssuers(below, validated);
            }
            path = Search.append(below, issuer.get());
        }
    }

    private static List<X509Certificate> withPeersIssuers(List<X509Certificate> path, List<X509Certificate> validated) {
        for (int i = 0; i < validated.size(); i++) {
            X509Certificate issuer = validated.get(i);
            if (Strength.isBoundBySignatures(issuer) && Bouncy.issued(issuer, path.get(path.size() - 1))) {
                return Stream.concat(path.stream(), validated.stream().skip(i)).toList();
            }
        }
        return path.subList(0, 1);
    }

    /** Returns the stored CAs that no other stored CA has issued. */
    public List<X509Certificate> roots() {
        return stored.stream()
                .filter(Usages::isAuthority)
                .filter(each -> withStoredIssuers(List.of(each), Instant.EPOCH).size() == 1)
                .toList();
    }

    /** A stored intermediate still answers to a root that is stored too: to its constraints and to its CRL. */
    private List<X509Certificate> withStoredIssuers(List<X509Certificate> start, Instant at) {
        List<X509Certificate> path = new ArrayList<>(start);
        while (true) {
            X509Certificate top = path.get(path.size() - 1);
            Optional<X509Certificate> issuer = storedIssuers(top).stream()
                    .filter(each -> !path.contains(each) && !each.getPublicKey().equals(top.getPublicKey()))
                    .filter(each -> Usages.isAuthority(each) && Bouncy.issued(each, top))
                    .max(Comparator.comparing(each -> Validity.of(each).contains(at)));
            if (issuer.isEmpty()) {
                return path;
            }
            path.add(issuer.get());
        }
    }

    private List<X509Certificate> storedIssuers(X509Certificate certificate) {
        return bySubject.getOrDefault(certificate.getIssuerX500Principal(), List.of());
    }

    private TrustException unanchored(List<X509Certificate> path) {
        X509Certificate top = path.get(path.size() - 1);
        String reason;
        if (storedIssuers(top).stream().anyMatch(each -> !Usages.isAuthority(each))) {
            reason = "the stored '" + top.getIssuerX500Principal().getName()
                    + "' stands only for itself; a CA has CA:TRUE and keyCertSign";
        } else {
            reason = "the trust store lacks '" + top.getIssuerX500Principal().getName()
                    + "'; add it, or have the peer send its intermediates";
        }
        return new TrustException(Certificates.describe(path.get(0)) + " is not trusted: " + reason);
    }

    /** Links certificates by name alone, so that no stranger's key is used before a stored CA has vouched for it. */
    private final class Search {
        private final List<X509Certificate> presented;
        private final List<List<X509Certificate>> paths = new ArrayList<>();
        private List<X509Certificate> longest = List.of();
        private int steps;

        Search(List<X509Certificate> presented) {
            this.presented = presented.stream().distinct().toList();
        }

        void extend(List<X509Certificate> path) {
            X509Certificate top = path.get(path.size() - 1);
            longest = path.size() > longest.size() ? path : longest;
            for (X509Certificate issuer : storedIssuers(top)) {
                if (Usages.isAuthority(issuer)) {
                    paths.add(append(path, issuer));
                }
            }
            for (X509Certificate next : presented) {
                if (next.getSubjectX500Principal().equals(top.getIssuerX500Principal())
                        && !path.contains(next)
                        && !stored.contains(next)
                        && ++steps < MAX_STEPS) {
                    extend(append(path, next));
                }
            }
        }

        private static List<X509Certificate> append(List<X509Certificate> path, X509Certificate next) {
            return Stream.concat(path.stream(), Stream.of(next)).toList();
        }
    }
}
