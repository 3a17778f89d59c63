package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.internal.Certificates;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;

/** The time, both ends included, for which a judgement holds. */
public record Validity(Instant from, Instant until) {
    /** Returns when all of {@code path} is valid, or throws {@link TrustException} if that leaves out {@code at}. */
    public static Validity of(List<X509Certificate> path, Instant at) {
        Instant from = Instant.MIN;
        Instant until = Instant.MAX;
        for (X509Certificate certificate : path) {
            Instant start = certificate.getNotBefore().toInstant();
            Instant end = certificate.getNotAfter().toInstant();
            if (at.isBefore(start)) {
                throw new TrustException(
                        Certificates.describe(certificate) + " is not valid until " + start + ", and it is " + at);
            }
            if (at.isAfter(end)) {
                throw new TrustException(Certificates.describe(certificate) + " expired at " + end);
            }
            from = start.isAfter(from) ? start : from;
            until = earlier(end, until);
        }
        return new Validity(from, until);
    }

    public static Validity of(X509Certificate certificate) {
        return new Validity(
                certificate.getNotBefore().toInstant(),
                certificate.getNotAfter().toInstant());
    }

    static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }

    public boolean contains(Instant at) {
        return !at.isBefore(from) && !at.isAfter(until);
    }

    public Validity endingBy(Instant end) {
        return new Validity(from, earlier(until, end));
    }
}
