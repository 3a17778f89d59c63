package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.Secrets;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.spring.internal.properties.TrustStoreProperties;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stores under {@code tightbeam.trust-stores}. */
final class TrustStores {
    private final Map<String, Supplier<TrustStore>> stores = new TreeMap<>();

    TrustStores(Setup setup, Sources sources, Watcher watcher) {
        setup.properties().trustStores().forEach((name, properties) -> {
            String prefix = "tightbeam.trust-stores." + name;
            Bundle bundle = Bundle.named(prefix + ".bundle", properties.bundle(), setup.beans());
            stores.put(
                    name,
                    SetupException.advising(
                            "The trust store is set under " + prefix,
                            () -> watch(prefix, properties, bundle, sources, watcher)));
        });
    }

    Set<String> names() {
        return stores.keySet();
    }

    Optional<Supplier<TrustStore>> find(String property, @Nullable String name) {
        if (name == null || name.isBlank()) {
            return Optional.empty();
        }
        return Optional.of(Keys.find(stores, name.strip())
                .orElseThrow(() -> new SetupException(
                        "No trust store is named " + Secrets.quote(name) + "; the trust stores are " + names(),
                        "Set " + property + " to the name of a store, and list its files in"
                                + " tightbeam.trust-stores.<name>.certificates")));
    }

    private static Supplier<TrustStore> watch(
            String prefix, TrustStoreProperties properties, @Nullable Bundle bundle, Sources sources, Watcher watcher) {
        List<KeySource> certificates = sources.of(prefix + ".certificates", properties.certificates());
        List<KeySource> crls = sources.of(prefix + ".crls", properties.crls());
        Map<String, List<KeySource>> authorities = new TreeMap<>();
        properties
                .authorities()
                .forEach((label, files) -> authorities.put(label, sources.of(prefix + ".authorities." + label, files)));
        if (certificates.isEmpty()
                && authorities.values().stream().allMatch(List::isEmpty)
                && bundle == null
                && properties.pins().isEmpty()) {
            throw new CredentialException(prefix + " would trust nobody", "give it certificates, a bundle or pins");
        }
        KeyLoader loader = Sources.opening(KeyLoader.create(), properties.password());
        Supplier<TrustStore> load = () -> {
            TrustStore.Builder builder = builder(new Section(prefix), properties);
            certificates.forEach(source -> builder.anchors(loader.certificates(source)));
            authorities.forEach(
                    (label, group) -> group.forEach(source -> builder.authority(label, loader.certificates(source))));
            crls.forEach(source -> builder.crls(loader.crls(source)));
            return (bundle == null ? builder : builder.anchors(bundle.anchors())).build();
        };
        List<KeySource> files = Stream.concat(Stream.of(certificates, crls), authorities.values().stream())
                .flatMap(List::stream)
                .toList();
        return watcher.watch(prefix, files, bundle, load, TrustStore::certificates);
    }

    private static TrustStore.Builder builder(Section section, TrustStoreProperties properties) {
        TrustStore.Builder builder = TrustStore.builder();
        properties.pins().forEach(builder::pin);
        if (properties.downloadCrls()) {
            builder.downloadCrls();
        }
        if (properties.ocsp()) {
            builder.ocsp();
        }
        section.set("ocsp-responder", properties.ocspResponder(), address -> builder.ocsp(URI.create(address.strip())));
        section.set("revocation-timeout", properties.revocationTimeout(), builder::revocationTimeout);
        return builder;
    }
}
