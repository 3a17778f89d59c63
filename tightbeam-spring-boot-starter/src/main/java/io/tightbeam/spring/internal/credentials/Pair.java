package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.spring.internal.properties.PairProperties;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The sources of a certificate chain and its key, which may be one and the same. */
record Pair(KeySource certificate, KeySource key, PairProperties properties) {
    static Optional<Pair> of(String prefix, PairProperties properties, Sources sources) {
        Optional<KeySource> certificate = source(prefix + ".certificate", properties.certificate(), sources);
        Optional<KeySource> key = source(prefix + ".private-key", properties.privateKey(), sources);
        return certificate.or(() -> key).map(first -> new Pair(first, key.orElse(first), properties));
    }

    private static Optional<KeySource> source(String property, @Nullable String value, Sources sources) {
        return Optional.ofNullable(value).filter(StringUtils::hasText).map(text -> sources.of(property, text));
    }

    Stream<KeySource> sources() {
        return Stream.of(certificate, key).distinct();
    }

    Identity identity(KeyLoader loader) {
        return Sources.opening(loader, properties.password()).identity(certificate, key);
    }

    /** Uses the password of {@code loader} unless this pair has its own. */
    Identity addTo(Identity identity, KeyLoader loader) {
        return Sources.opening(loader, properties.password()).addKeyAgreement(identity, certificate, key);
    }

    /** Returns a loader that judges this pair as on the day it was issued. */
    KeyLoader whenIssued(KeyLoader loader) {
        Instant issued = Sources.opening(loader, properties.password()).certificates(certificate).stream()
                .map(each -> each.getNotBefore().toInstant())
                .max(Comparator.naturalOrder())
                .orElseThrow();
        return loader.withClock(Clock.fixed(issued, ZoneOffset.UTC));
    }
}
