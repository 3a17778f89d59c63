package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.ClientProperties;
import io.tightbeam.spring.internal.properties.EndProperties;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.Secrets;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.spring.internal.properties.ServerProperties;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.ResolvableType;
import org.springframework.util.StringUtils;

/** Owns every identity, trust store and shared key, each loaded once at start-up and then kept up to date. */
public final class Credentials implements DisposableBean {
    private static final Logger LOG = LoggerFactory.getLogger(Credentials.class);
    private static final String IDENTITY = "tightbeam.identity";

    private final Setup setup;
    private final Sources sources;
    private final Watcher watcher;
    private final Profiles profiles;
    private final Optional<Profile> profile;
    private final Map<String, SharedKey> sharedKeys = new TreeMap<>();
    private final Optional<SharedKey> salt;
    private final TrustStores trustStores;
    private final OwnKeys own;
    private final OwnKeys colony;

    public Credentials(Setup setup) {
        TightbeamProperties properties = setup.properties();
        this.setup = setup;
        sources = new Sources(setup.beans().factory().getBeanClassLoader());
        watcher = new Section("tightbeam").convert("reload-interval", properties.reloadInterval(), interval -> {
            if (interval.toMillis() < 1) {
                throw new IllegalArgumentException("it must be at least 1ms");
            }
            return new Watcher(interval);
        });
        profiles = new Profiles(properties);
        profile = profiles.find("tightbeam.profile", properties.profile());
        properties
                .sharedKeys()
                .forEach(
                        (name, value) -> sharedKeys.put(name, sharedKey("tightbeam.shared-keys." + name, name, value)));
        salt = Optional.ofNullable(properties.integritySalt())
                .filter(StringUtils::hasText)
                .map(value -> sharedKey("tightbeam.integrity-salt", "integrity-salt", value));
        try {
            trustStores = new TrustStores(setup, sources, watcher);
            own = new OwnKeys(IDENTITY, properties.identity(), sources, watcher)
                    .load(profilesOfSharedIdentity(), identityBean(), setup.beans());
            colony = new OwnKeys(
                            "tightbeam.cluster.identity", properties.cluster().identity(), sources, watcher)
                    .load(List.of(profile.orElse(Profile.DEFAULT)), null, setup.beans());
        } catch (RuntimeException e) {
            watcher.close();
            throw e;
        }
    }

    /** Returns a builder with the application's profiles, identity and shared keys, and no trust yet. */
    public Security.Builder security() {
        return builder(profile, own);
    }

    /** Returns a builder with an extension's own identity, which must serve one of {@code served}, and no trust yet. */
    public Security.Builder security(String prefix, IdentityProperties identity, List<Profile> served) {
        OwnKeys keys = new OwnKeys(prefix, identity, sources, watcher).load(served, null, setup.beans());
        Security.Builder builder = Security.builder();
        keys.algorithm()
                .flatMap(kind ->
                        served.stream().filter(each -> each.signature() == kind).findFirst())
                .ifPresent(builder::profile);
        keys.applyTo(builder);
        keys.bundleTrust().ifPresent(builder::trustStore);
        return builder;
    }

    /** Returns the identity with which a gateway calls its hives, if it has one of its own for that. */
    public Optional<Reloadable<Identity>> colonyIdentity() {
        return colony.identity();
    }

    /** Returns the file, resource or inline content that a property's value stands for. */
    public KeySource source(String property, String value) {
        return sources.of(property, value);
    }

    /** Returns the store that {@code property} names with {@code name}, or nothing if that is null or blank. */
    public Optional<Supplier<TrustStore>> trustStore(String property, @Nullable String name) {
        return trustStores.find(property, name);
    }

    /** Returns everything that has been loaded. */
    public List<Held> held() {
        return watcher.held();
    }

    public End server() {
        Section section = new Section("tightbeam.server");
        ServerProperties properties = setup.properties().server();
        Security security = build(section, properties, security(), own);
        refuseTlsOnly(section, properties, own);
        List<String> unset = unset(section, security, own);
        if (sharedKeys.isEmpty()) {
            unset.add("Set tightbeam.shared-keys.<name> for a shared key");
        }
        if (security.identity().isEmpty()) {
            offerCleartext(section, properties, unset);
        }
        return new End(section, security, null, null, null, unset);
    }

    /** Loads the keys of a client, and so is called once for each. */
    public End client(Section section, ClientProperties properties) {
        Optional<Profile> chosen = profiles.find(section.prefix() + ".profile", properties.profile())
                .or(() -> profile);
        OwnKeys keys = properties.identity().isSet()
                ? new OwnKeys(section.prefix() + ".identity", properties.identity(), sources, watcher)
                        .load(chosen.stream().toList(), null, setup.beans())
                : own;
        Security security = build(section, properties, builder(chosen, keys), keys);
        Supplier<List<X509Certificate>> recipient = recipient(section.prefix() + ".recipient", properties.recipient());
        String sharedKey = sharedKeyName(section.prefix() + ".shared-key", properties.sharedKey());
        List<String> unset = unset(section, security, keys);
        if (recipient == null && sharedKey == null) {
            unset.add("Set " + section.prefix() + ".recipient or .shared-key for whom to encrypt to");
        }
        if (security.trustStore().isEmpty()) {
            offerCleartext(section, properties, unset);
        } else {
            refuseTlsOnly(section, properties, keys);
        }
        Supplier<List<X509Certificate>> agreement =
                recipient(section.prefix() + ".server-key-agreement", properties.serverKeyAgreement());
        return new End(
                section,
                security,
                recipient,
                agreement == null ? null : () -> agreement.get().get(0),
                sharedKey,
                unset);
    }

    private Security.Builder builder(Optional<Profile> chosen, OwnKeys keys) {
        Security.Builder builder = Security.builder();
        builder.strict(setup.properties().strict())
                .sendStrict(setup.properties().sendStrict());
        chosen.ifPresent(builder::profile);
        profiles.applyTo(builder);
        keys.applyTo(builder);
        sharedKeys.values().forEach(builder::sharedKey);
        salt.ifPresent(builder::integritySalt);
        return builder;
    }

    private Security build(Section section, EndProperties properties, Security.Builder builder, OwnKeys keys) {
        trustStore(section.prefix() + ".trust-store", properties.trustStore())
                .or(keys::bundleTrust)
                .ifPresent(builder::trustStore);
        trustStore(section.prefix() + ".signer-trust-store", properties.signerTrustStore())
                .ifPresent(builder::signerTrustStore);
        return SetupException.advising(
                "For " + section.prefix() + ", see tightbeam.profile or a client's own, tightbeam.accepted-profiles,"
                        + " tightbeam.denied-algorithms and " + keys.prefix(),
                builder::build);
    }

    private static void refuseTlsOnly(Section section, EndProperties properties, OwnKeys keys) {
        if (keys.isTlsOnly() && !"tls".equals(properties.handshake()) && !"none".equals(properties.handshake())) {
            throw new SetupException(
                    "The key of " + keys.prefix() + ".bundle is not the profile's kind, so it can serve only TLS",
                    "Set " + section.prefix() + ".handshake=tls, or set tightbeam.profile to one that signs with such a"
                            + " key; none signs with RSA");
        }
    }

    private List<String> unset(Section section, Security security, OwnKeys keys) {
        List<String> unset = new ArrayList<>();
        if (security.identity().isEmpty()) {
            unset.add("Set " + keys.prefix() + ".certificate and .private-key for an identity"
                    + (keys.isTlsOnly()
                            ? ", as the bundle's key is not of tightbeam.profile and serves TLS alone"
                            : ""));
        } else if (security.decryptingIdentities().isEmpty()) {
            unset.add("Set " + keys.prefix() + ".key-agreement.certificate and .private-key for a key that decrypts");
        }
        if (security.trustStore().isEmpty()) {
            unset.add("Set " + section.prefix() + ".trust-store to "
                    + (trustStores.names().isEmpty()
                            ? "a name under tightbeam.trust-stores"
                            : "one of " + trustStores.names())
                    + " for a trust store");
        }
        return unset;
    }

    private static void offerCleartext(Section section, EndProperties properties, List<String> unset) {
        if (!StringUtils.hasText(properties.handshake())) {
            unset.add("Set " + section.prefix()
                    + ".handshake=none for cleartext beyond loopback, if the network is trusted");
        }
    }

    private @Nullable Supplier<List<X509Certificate>> recipient(String property, @Nullable String value) {
        if (value == null || value.isBlank()) {
            return null;
        }
        return SetupException.advising("The certificate is set by " + property, () -> {
            KeySource source = sources.of(property, value);
            return watcher.watch(
                    property,
                    List.of(source),
                    null,
                    () -> KeyLoader.create().recipientChain(source),
                    chain -> chain.subList(0, 1));
        });
    }

    private SharedKey sharedKey(String property, String name, String value) {
        if (value.isBlank()) {
            // Between braces, YAML takes name:key for a name.
            throw new SetupException(
                    "The key named " + Secrets.quote(name) + " under tightbeam.shared-keys is empty",
                    "Set it; in YAML, put a space after the colon");
        }
        return SetupException.advising(
                "The key is set by " + property, () -> KeyLoader.create().sharedKey(name, sources.of(property, value)));
    }

    /** The value is not quoted, because the key itself is easily put here. */
    private @Nullable String sharedKeyName(String property, @Nullable String name) {
        if (name == null || name.isBlank()) {
            return null;
        }
        return Keys.find(sharedKeys, name.strip())
                .orElseThrow(() -> new SetupException(
                        property + " is not the name of a shared key; the shared keys are " + sharedKeys.keySet(),
                        "Put the key in tightbeam.shared-keys.<name>, and only its name in " + property))
                .name();
    }

    /** A client with no identity of its own uses the application's, perhaps under a profile of its own. */
    private List<Profile> profilesOfSharedIdentity() {
        Map<String, ClientProperties> clients = new LinkedHashMap<>(
                Map.of("tightbeam.client", setup.properties().client()));
        setup.properties().clients().forEach((name, client) -> clients.put("tightbeam.clients." + name, client));
        List<Profile> chosen = new ArrayList<>(profile.stream().toList());
        clients.forEach((prefix, client) -> profiles.find(prefix + ".profile", client.profile())
                .filter(each -> !client.identity().isSet())
                .ifPresent(chosen::add));
        // A default that only clients with identities of their own inherit says nothing of the application's key.
        if (profile.isEmpty() && !chosen.isEmpty()) {
            chosen.add(Profile.DEFAULT);
        }
        return chosen;
    }

    private @Nullable Reloadable<Identity> identityBean() {
        ObjectProvider<Reloadable<Identity>> reloadable = setup.beans()
                .factory()
                .getBeanProvider(ResolvableType.forClassWithGenerics(Reloadable.class, Identity.class));
        Reloadable<Identity> bean = Optional.ofNullable(reloadable.getIfAvailable())
                .or(() -> Optional.ofNullable(setup.beans()
                                .factory()
                                .getBeanProvider(Identity.class)
                                .getIfAvailable())
                        .map(Reloadable::of))
                .orElse(null);
        IdentityProperties configured = setup.properties().identity();
        if (bean != null
                && (configured.pair().isSet() || configured.keyAgreement().isSet() || configured.pkcs11() != null)) {
            LOG.warn("The keys under {} have no effect: the application has an Identity bean", IDENTITY);
        }
        return bean;
    }

    @Override
    public void destroy() {
        watcher.close();
    }
}
