package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.Answers.Answer;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.security.cert.CRLException;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.x509.GeneralName;
import org.jspecify.annotations.Nullable;

/** Demands fresh evidence that no link of a path is revoked. Thread-safe. */
public final class Revocation {
    private static final int MAX_CRL_BYTES = 8 << 20;
    private static final int MAX_ADDRESSES = 3;

    private final Sources sources;
    private final List<RevocationList> given;
    private final Answers<Ocsp, Optional<Instant>> responses = new Answers<>(4096);
    private final Answers<Download, RevocationList> downloads = new Answers<>(32);

    /** Where evidence may come from; {@code responder} replaces those that certificates name. */
    public record Sources(
            List<X509CRL> crls,
            boolean download,
            boolean ocsp,
            @Nullable URI responder) {}

    private record Download(URI address, X509Certificate issuer) {}

    public Revocation(Sources sources) {
        this.sources = sources;
        this.given = sources.crls().stream().map(RevocationList::new).toList();
    }

    /**
     * Returns until when the evidence holds, or throws {@link TrustException}. The path must have been validated,
     * because the addresses in its certificates are contacted.
     */
    public Instant check(List<X509Certificate> path, Instant at, Fetcher fetcher) {
        // The top is trusted for being stored and needs no evidence, but a list that the operator gave still counts.
        X509Certificate top = path.get(path.size() - 1);
        given.forEach(list -> refuseIfRevoked(top, list.revocationOf(top)));
        Instant until = Instant.MAX;
        for (int i = path.size() - 2; i >= 0; i--) {
            try {
                until = Validity.earlier(until, check(path.get(i), path.get(i + 1), at, fetcher));
            } catch (IllegalArgumentException | IllegalStateException e) {
                throw new TrustException("The revocation extensions of " + Certificates.describe(path.get(i))
                        + " or of its CRL are malformed");
            }
        }
        return until;
    }

    private Instant check(X509Certificate certificate, X509Certificate issuer, Instant at, Fetcher fetcher) {
        List<RevocationList> lists =
                given.stream().filter(list -> list.isFrom(issuer)).toList();
        lists.forEach(list -> refuseIfRevoked(certificate, list.revocationOf(certificate)));

        List<String> problems = new ArrayList<>();
        return askResponders(certificate, issuer, at, fetcher, problems)
                .or(() -> given.isEmpty() ? Optional.empty() : freshest(lists, certificate, at, problems))
                .or(() -> download(certificate, issuer, at, fetcher, problems))
                .orElseThrow(() -> new TrustException("Cannot tell whether " + Certificates.describe(certificate)
                        + " is revoked: " + String.join("; ", problems)));
    }

    private Optional<Instant> askResponders(
            X509Certificate certificate, X509Certificate issuer, Instant at, Fetcher fetcher, List<String> problems) {
        if (!sources.ocsp()) {
            return Optional.empty();
        }
        URI fixed = sources.responder();
        for (URI responder :
                fixed != null ? List.of(fixed) : addresses(Ocsp.responders(certificate), "OCSP responder", problems)) {
            Ocsp question = new Ocsp(responder, certificate, issuer);
            Answer<Optional<Instant>> answer;
            try {
                answer = responses.get(question, at, fetcher, () -> question.ask(at, fetcher));
            } catch (TrustException e) {
                problems.add("asked " + shown(responder) + ", but " + e.getMessage());
                continue;
            }
            refuseIfRevoked(certificate, answer.value());
            return Optional.of(answer.until());
        }
        return Optional.empty();
    }

    private Optional<Instant> download(
            X509Certificate certificate, X509Certificate issuer, Instant at, Fetcher fetcher, List<String> problems) {
        if (!sources.download()) {
            return Optional.empty();
        }
        for (URI address : addresses(RevocationList.distributionPoints(certificate), "CRL", problems)) {
            Download download = new Download(address, issuer);
            Answer<RevocationList> answer;
            try {
                answer = downloads.get(download, at, fetcher, () -> fetch(download, at, fetcher));
            } catch (TrustException e) {
                problems.add("asked " + shown(address) + ", but " + e.getMessage());
                continue;
            }
            refuseIfRevoked(certificate, answer.value().revocationOf(certificate));
            if (freshest(List.of(answer.value()), certificate, at, problems).isPresent()) {
                return Optional.of(answer.until());
            }
        }
        return Optional.empty();
    }

    private static Answer<RevocationList> fetch(Download download, Instant at, Fetcher fetcher) {
        byte[] body = fetcher.fetch(HttpRequest.newBuilder(download.address()), MAX_CRL_BYTES);
        RevocationList list;
        try {
            list = new RevocationList(Certificates.readCrl(body));
        } catch (CRLException e) {
            throw new TrustException("its answer is malformed");
        }
        if (!list.isFrom(download.issuer())) {
            throw new TrustException("its CRL is not signed by " + Certificates.describe(download.issuer()));
        }
        if (at.isAfter(list.nextUpdate())) {
            throw new TrustException("its CRL went stale at " + list.nextUpdate());
        }
        return new Answer<>(list, list.nextUpdate());
    }

    private static Optional<Instant> freshest(
            List<RevocationList> lists, X509Certificate certificate, Instant at, List<String> problems) {
        Optional<Instant> until = lists.stream()
                .filter(list -> list.covers(certificate))
                .map(RevocationList::nextUpdate)
                .max(Comparator.naturalOrder());
        if (until.isPresent() && !at.isAfter(until.get())) {
            return until;
        }
        problems.add(until.map(stale -> "its CRL went stale at " + stale)
                .orElse("no complete CRL signed by '"
                        + certificate.getIssuerX500Principal().getName() + "' covers it"));
        return Optional.empty();
    }

    private static List<URI> addresses(List<GeneralName> names, String of, List<String> problems) {
        List<URI> addresses = names.stream()
                .filter(name -> name.getTagNo() == GeneralName.uniformResourceIdentifier)
                .flatMap(name -> parse(name.getName().toString()).stream())
                .filter(Fetcher::isHttp)
                .limit(MAX_ADDRESSES)
                .toList();
        if (addresses.isEmpty()) {
            problems.add("it names no " + of + " with an HTTP address");
        }
        return addresses;
    }

    private static Optional<URI> parse(String address) {
        try {
            return Optional.of(new URI(address));
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    /** A configured address may hold a password or a token. */
    private static String shown(URI address) {
        return address.getHost() + (address.getPort() < 0 ? "" : ":" + address.getPort()) + address.getRawPath();
    }

    private static void refuseIfRevoked(X509Certificate certificate, Optional<Instant> revokedAt) {
        if (revokedAt.isPresent()) {
            throw new TrustException(Certificates.describe(certificate) + " was revoked at " + revokedAt.get());
        }
    }
}
