package io.tightbeam.crypto;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.Certificates;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;

/**
 * The keys that one server, client or frame opener holds, whom it trusts, and which algorithms it allows.
 *
 * <p>Immutable and thread-safe, though the {@link Reloadable} parts change underneath it.
 *
 * <pre>{@code
 * Security security = Security.builder().identity(bank).trustStore(partners).build();
 * }</pre>
 */
public final class Security {
    private static final Security NONE = builder().build();

    private final Profile profile;
    private final List<Profile> accepted;
    private final Map<String, Profile> named = new HashMap<>();
    private final Set<Algorithm> denied;
    private final boolean restricted;
    private final boolean strict;
    private final boolean sendsStrict;
    private final @Nullable Reloadable<Identity> identity;
    private final List<Identity> retired;
    private final List<SharedKey> sharedKeys;
    private final @Nullable SharedKey integritySalt;
    private final @Nullable Supplier<KeyManager[]> tlsKeys;
    private final @Nullable Supplier<TrustStore> trustStore;
    private final @Nullable Supplier<TrustStore> signerTrustStore;

    private Security(Builder builder) {
        profile = builder.profile != null ? builder.profile : Profile.DEFAULT;
        denied = Set.copyOf(builder.denied);
        restricted = builder.profile != null || !builder.accepted.isEmpty();
        List<Profile> chosen =
                Stream.concat(Stream.of(profile), builder.accepted.stream()).toList();
        chosen.forEach(this::checkNotDenied);
        List<Profile> known = Stream.of(chosen, builder.defined, Profile.builtIn())
                .flatMap(List::stream)
                .toList();
        known.forEach(each -> named.putIfAbsent(each.name(), each));
        accepted = (restricted ? chosen : known)
                .stream()
                        .filter(each -> Collections.disjoint(each.algorithms(), denied))
                        .distinct()
                        .toList();
        strict = builder.strict;
        sendsStrict = builder.strict || builder.sendStrict;
        identity = builder.identity;
        retired = List.copyOf(builder.retired);
        sharedKeys = List.copyOf(builder.sharedKeys);
        integritySalt = builder.integritySalt;
        tlsKeys = builder.tlsKeys;
        trustStore = builder.trustStore;
        signerTrustStore = builder.signerTrustStore != null ? builder.signerTrustStore : builder.trustStore;
        identity().ifPresent(this::checkServes);
    }

    private Security(
            Security base,
            @Nullable Supplier<TrustStore> trustStore,
            @Nullable Supplier<TrustStore> signerTrustStore,
            @Nullable Reloadable<Identity> other) {
        profile = base.profile;
        accepted = base.accepted;
        named.putAll(base.named);
        denied = base.denied;
        restricted = base.restricted;
        strict = base.strict;
        sendsStrict = base.sendsStrict;
        identity = other != null ? other : base.identity;
        retired = base.retired;
        sharedKeys = base.sharedKeys;
        integritySalt = base.integritySalt;
        tlsKeys = other != null ? null : base.tlsKeys;

        this.trustStore = trustStore;
        this.signerTrustStore = signerTrustStore;
    }

    /** Returns the default profile with no keys and no trust. */
    public static Security none() {
        return NONE;
    }

    /** Returns a copy that trusts {@code store} alone, for connections and for signers. */
    public Security withTrustStore(Supplier<TrustStore> store) {
        return new Security(this, requireNonNull(store, "store"), store, null);
    }

    /**
     * Returns a copy that presents {@code other}, in place of this one's identity and TLS keys.
     *
     * @throws CredentialException if its key is not of the kind that the profile signs with
     */
    public Security withIdentity(Reloadable<Identity> other) {
        if (other.get().algorithm() != profile.signature()) {
            throw new CredentialException(
                    other.get() + " has a " + other.get().algorithm() + " key, but profile '" + profile
                            + "' signs with " + profile.signature(),
                    "use a key of that kind");
        }
        return new Security(this, trustStore, signerTrustStore, other);
    }

    /** Returns a builder. */
    public static Builder builder() {
        return new Builder();
    }

    /** Returns the profile for the frames built here, which is also the first choice in a handshake. */
    public Profile profile() {
        return profile;
    }

    /**
     * Returns the built-in or custom profile with this name.
     *
     * @throws CredentialException if there is none, or it uses an algorithm that is not allowed here
     */
    public Profile profile(String name) {
        Profile found = named.get(name);
        if (found == null) {
            throw new CredentialException(
                    "No profile is named '" + name + "'", "define it, or use one of " + new TreeSet<>(named.keySet()));
        }
        checkNotDenied(found);
        if (!found.algorithms().stream().allMatch(this::allows)) {
            throw new CredentialException(
                    "Profile '" + name + "' is not among those accepted, " + accepted, "accept it too");
        }
        return found;
    }

    /** Returns the profiles that a handshake may choose, best first. */
    public List<Profile> acceptedProfiles() {
        return accepted;
    }

    /** Returns whether peers and frames may use {@code algorithm}. */
    public boolean allows(Algorithm algorithm) {
        if (!restricted) {
            return !denied.contains(algorithm);
        }
        for (Profile each : accepted) {
            if (each.algorithms().contains(algorithm)) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether this end is {@linkplain Builder#strict strict}. */
    public boolean isStrict() {
        return strict;
    }

    /** Returns whether this end {@linkplain Builder#sendStrict sends} the strict forms, as a strict one always does. */
    public boolean sendsStrict() {
        return sendsStrict;
    }

    /** Returns the identity in use at present. */
    public Optional<Identity> identity() {
        return Optional.ofNullable(identity).map(Reloadable::get);
    }

    /** Returns every identity that can decrypt: the present one, those it replaced, and the retired ones. */
    public List<Identity> decryptingIdentities() {
        List<Identity> all = new ArrayList<>();
        if (identity != null) {
            all.add(identity.get());
            all.addAll(identity.previous());
        }
        all.addAll(retired);
        all.removeIf(each -> each.decrypter().isEmpty());
        return Collections.unmodifiableList(all);
    }

    /** Returns the shared keys that frames may be encrypted with. */
    public List<SharedKey> sharedKeys() {
        return sharedKeys;
    }

    /** Returns the secret that salts message integrity, if there is one. */
    public Optional<SharedKey> integritySalt() {
        return Optional.ofNullable(integritySalt);
    }

    /** Returns the keys for {@code tls} connections, if they are not the identity's. */
    public Optional<KeyManager[]> tlsKeys() {
        return Optional.ofNullable(tlsKeys).map(Supplier::get);
    }

    /** Returns who may be at the other end of a connection. */
    public Optional<TrustStore> trustStore() {
        return Optional.ofNullable(trustStore).map(Supplier::get);
    }

    /** Returns who may sign frames. */
    public Optional<TrustStore> signerTrustStore() {
        return Optional.ofNullable(signerTrustStore).map(Supplier::get);
    }

    private void checkNotDenied(Profile used) {
        for (Algorithm algorithm : used.algorithms()) {
            if (denied.contains(algorithm)) {
                throw new CredentialException(
                        "Profile '" + used + "' uses " + algorithm + ", which is denied", "choose another profile");
            }
        }
    }

    private void checkServes(Identity own) {
        if (own.algorithm() != profile.signature()) {
            List<String> fitting = named.values().stream()
                    .filter(each -> each.signature() == own.algorithm())
                    .map(Profile::name)
                    .sorted()
                    .toList();
            throw new CredentialException(
                    "Profile '" + profile + "' signs with " + profile.signature() + " but "
                            + Certificates.describe(own.certificate()) + " has a key of " + own.algorithm(),
                    "use a key of " + profile.signature() + ", or set the profile to one of " + fitting);
        }
    }

    @Override
    public String toString() {
        return "Security[" + profile + ", " + identity().map(Identity::toString).orElse("no identity") + "]";
    }

    /** Configures a {@link Security}. Suppliers are asked at each use, from any thread, and must not block. */
    public static final class Builder {
        private @Nullable Profile profile;
        private final List<Profile> accepted = new ArrayList<>();
        private final List<Profile> defined = new ArrayList<>();
        private final Set<Algorithm> denied = new HashSet<>();
        private @Nullable Reloadable<Identity> identity;
        private final List<Identity> retired = new ArrayList<>();
        private @Nullable Supplier<TrustStore> trustStore;
        private @Nullable Supplier<TrustStore> signerTrustStore;
        private final List<SharedKey> sharedKeys = new ArrayList<>();
        private @Nullable SharedKey integritySalt;
        private @Nullable Supplier<KeyManager[]> tlsKeys;

        private boolean strict;
        private boolean sendStrict;

        private Builder() {}

        /**
         * Sets whether this end refuses whatever a relay could have changed or left out unseen, and sends the forms that
         * let its peers do so. It is off by default, because peers on the first release send none of those forms.
         *
         * <p>A strict client also demands a signed answer to every signed request.
         */
        public Builder strict(boolean strict) {
            this.strict = strict;
            return this;
        }

        /** Sets whether to send the {@linkplain #strict strict} forms without demanding them: the middle step of an upgrade. */
        public Builder sendStrict(boolean send) {
            this.sendStrict = send;
            return this;
        }

        /**
         * Sets the profile, and makes it a floor: peers and frames may then use only its algorithms and those of {@link
         * #accept}. Left unset, it is {@link Profile#DEFAULT} and they may use any algorithm that is not denied.
         */
        public Builder profile(Profile profile) {
            this.profile = requireNonNull(profile, "profile");
            return this;
        }

        /** Also accepts {@code other} from peers, after those already named. */
        public Builder accept(Profile other) {
            accepted.add(requireNonNull(other, "other"));
            return this;
        }

        /** Makes a custom profile known by its name, for {@code @Beamable(profile = …)}. */
        public Builder define(Profile custom) {
            defined.add(requireNonNull(custom, "custom"));
            return this;
        }

        /** Forbids an algorithm in handshakes and frames, whatever the profiles say. */
        public Builder deny(Algorithm algorithm) {
            denied.add(requireNonNull(algorithm, "algorithm"));
            return this;
        }

        /** Sets the identity that signs, decrypts and answers handshakes. */
        public Builder identity(Identity identity) {
            return identity(Reloadable.of(identity));
        }

        /** Sets an identity that may be replaced. Those it replaces go on decrypting while the process lives. */
        public Builder identity(Reloadable<Identity> identity) {
            this.identity = requireNonNull(identity, "identity");
            return this;
        }

        /** Adds an identity that only decrypts, for frames sent to an earlier key. */
        public Builder retiredIdentity(Identity old) {
            retired.add(requireNonNull(old, "old"));
            return this;
        }

        /** Sets who may be at the other end of a connection and, by default, who may sign frames. */
        public Builder trustStore(TrustStore store) {
            return trustStore(Reloadable.of(store));
        }

        /** Sets a trust store that may be replaced. */
        public Builder trustStore(Supplier<TrustStore> store) {
            this.trustStore = requireNonNull(store, "store");
            return this;
        }

        /** Sets who may sign frames, where that differs from who may connect, as it does behind a gateway. */
        public Builder signerTrustStore(TrustStore store) {
            return signerTrustStore(Reloadable.of(store));
        }

        /** Sets a trust store for signers that may be replaced. */
        public Builder signerTrustStore(Supplier<TrustStore> store) {
            this.signerTrustStore = requireNonNull(store, "store");
            return this;
        }

        /** Adds a shared key. To rotate, add the new key under a new name everywhere before any sender uses it. */
        public Builder sharedKey(SharedKey key) {
            sharedKeys.add(requireNonNull(key, "key"));
            return this;
        }

        /** Salts the message integrity of every frame built or opened with this, so that only holders can check it. */
        public Builder integritySalt(SharedKey salt) {
            this.integritySalt = requireNonNull(salt, "salt");
            return this;
        }

        /** Sets the keys for {@code tls} connections, which unlike an identity's may be RSA. */
        public Builder tlsKeys(Supplier<KeyManager[]> keys) {
            this.tlsKeys = requireNonNull(keys, "keys");
            return this;
        }

        /**
         * Builds it.
         *
         * @throws CredentialException if the identity's key cannot serve the profile, or a chosen profile is denied
         */
        public Security build() {
            return new Security(this);
        }
    }
}
