package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.ProfileProperties;
import io.tightbeam.spring.internal.properties.Secrets;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The custom profiles, and the algorithms that every server and client allows. */
final class Profiles {
    private final Map<String, Profile> known = new LinkedHashMap<>();
    private final List<Profile> accepted;
    private final List<Algorithm> denied;

    Profiles(TightbeamProperties properties) {
        Profile.builtIn().forEach(profile -> known.put(profile.name(), profile));
        properties.profiles().forEach((name, custom) -> {
            if (known.putIfAbsent(name, define(name, custom)) != null) {
                throw new SetupException(
                        "tightbeam.profiles." + name + " has the name of a built-in profile", "Rename it");
            }
        });
        accepted = properties.acceptedProfiles().stream()
                .flatMap(name -> find("tightbeam.accepted-profiles", name).stream())
                .toList();
        denied = properties.deniedAlgorithms().stream()
                .map(name -> new Section("tightbeam").convert("denied-algorithms", name, Algorithm::named))
                .toList();
    }

    /** Returns the profile that {@code property} names, or nothing if it is not set. */
    Optional<Profile> find(String property, @Nullable String name) {
        if (name == null || name.isBlank()) {
            return Optional.empty();
        }
        return Optional.of(Keys.find(known, name.strip())
                .orElseThrow(() -> new SetupException(
                        "No profile is named " + Secrets.quote(name) + "; the profiles are " + known.keySet(),
                        "Correct " + property + ", or define the profile under tightbeam.profiles")));
    }

    void applyTo(Security.Builder builder) {
        known.values().stream()
                .filter(each -> !Profile.builtIn().contains(each))
                .forEach(builder::define);
        accepted.forEach(builder::accept);
        denied.forEach(builder::deny);
    }

    private static Profile define(String name, ProfileProperties custom) {
        Section section = new Section("tightbeam.profiles." + name);
        Profile base =
                section.convert("based-on", custom.basedOn(), Profile::named).withName(name);
        Profile a = change(section, "digest", custom.digest(), DigestAlgorithm.class, base, Profile::withDigest);
        Profile b = change(section, "aead", custom.aead(), AeadAlgorithm.class, a, Profile::withAead);
        Profile c = change(section, "signature", custom.signature(), KeyAlgorithm.class, b, Profile::withSignature);
        Profile d = change(section, "curve", custom.curve(), KeyAlgorithm.class, c, Profile::withCurve);
        return change(section, "kem", custom.kem(), KeyAlgorithm.class, d, Profile::withKem);
    }

    private static <A extends Algorithm> Profile change(
            Section section,
            String key,
            @Nullable String value,
            Class<A> kind,
            Profile profile,
            BiFunction<Profile, A, Profile> with) {
        if (value == null || value.isBlank()) {
            return profile;
        }
        return section.convert(key, value, name -> {
            Algorithm algorithm = Algorithm.named(name);
            if (!kind.isInstance(algorithm)) {
                throw new IllegalArgumentException(
                        algorithm + " is not one of " + Arrays.toString(kind.getEnumConstants()));
            }
            return with.apply(profile, kind.cast(algorithm));
        });
    }
}
