package io.tightbeam.semp.spring.internal;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.semp.trust.Allowlist;
import io.tightbeam.semp.trust.Permissions;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.Section;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.StringUtils;

/** The configured allowlist, kept in step with its certificate files. A peer whose file is missing is left out. */
public final class AllowlistFiles implements Supplier<Allowlist>, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Allowlist.class);

    private final Reloadable<Allowlist> current;

    private record Line(
            String name,
            Section section,
            Optional<KeySource> certificate,
            @Nullable String fingerprint,
            Permissions permissions) {}

    public AllowlistFiles(Map<String, SempProperties.Listed> listed, Credentials credentials, Duration interval) {
        List<Line> lines = listed.entrySet().stream()
                .map(entry -> line(entry.getKey(), entry.getValue(), credentials))
                .toList();
        current = Reloadable.watch(
                lines.stream().flatMap(line -> line.certificate().stream()).toList(), interval, () -> load(lines));
    }

    private static Line line(String name, SempProperties.Listed peer, Credentials credentials) {
        Section section = new Section("tightbeam.semp.allowlist." + name);
        if (!StringUtils.hasText(peer.certificate()) && !StringUtils.hasText(peer.fingerprint())) {
            throw new SetupException(
                    "Nothing says who '" + name + "' is", "Set " + section.prefix() + ".certificate or .fingerprint");
        }
        Permissions permissions = Permissions.none();
        Optional<KeySource> certificate = Optional.empty();
        try {
            permissions = Permissions.of(peer.permissions().toArray(String[]::new));
        } catch (IllegalArgumentException e) {
            LOG.warn("{} may call nothing: {}", section.prefix(), e.getMessage());
        }
        try {
            certificate = Optional.ofNullable(peer.certificate())
                    .filter(StringUtils::hasText)
                    .map(value -> credentials.source(section.prefix() + ".certificate", value));
        } catch (CredentialException e) {
            LOG.warn("Leaving out {}.certificate: {}", section.prefix(), e.getMessage());
        }
        return new Line(name, section, certificate, peer.fingerprint(), permissions);
    }

    private static Allowlist load(List<Line> lines) {
        Allowlist all = Allowlist.empty();
        for (Line line : lines) {
            Set<String> fingerprints = new LinkedHashSet<>(
                    line.certificate().map(source -> fingerprints(line, source)).orElse(List.of()));
            Optional.ofNullable(line.fingerprint()).filter(StringUtils::hasText).ifPresent(fingerprints::add);
            for (String fingerprint : fingerprints) {
                Allowlist before = all;
                all = line.section()
                        .convert(
                                fingerprint.equals(line.fingerprint()) ? "fingerprint" : "certificate",
                                fingerprint,
                                each -> before.with(line.name(), each, line.permissions()));
            }
        }
        return all;
    }

    /** A file may hold a node's old and new certificates, and their issuers. Self-signed ones for one key issue each other. */
    private static List<String> fingerprints(Line line, KeySource source) {
        try {
            List<X509Certificate> all = KeyLoader.create().certificates(source);
            return all.stream()
                    .filter(each ->
                            all.stream().noneMatch(other -> Bouncy.issued(each, other) && !Bouncy.issued(other, each)))
                    .map(Allowlist::fingerprint)
                    .toList();
        } catch (CredentialException e) {
            LOG.warn("Leaving out {}.certificate: {}", line.section().prefix(), e.getMessage());
            return List.of();
        }
    }

    @Override
    public Allowlist get() {
        return current.get();
    }

    @Override
    public void close() {
        current.close();
    }
}
