package io.tightbeam.cli;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.der.Oid;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the profile that a user, a key or a server means. */
final class Profiles {
    private static final int PARTS = 5;

    private Profiles() {}

    /** Reads a built-in profile's name, or the algorithms of a custom one with commas between. */
    static Profile parse(String text) {
        if (!text.contains(",")) {
            return Profile.named(text);
        }
        return of(Stream.of(text.split(","))
                        .map(name -> Algorithm.named(name).oid())
                        .toList())
                .orElseThrow(() -> new IllegalArgumentException(
                        "A custom profile is a digest, cipher, signature, curve and KEM, in that order"));
    }

    static Profile of(KeyAlgorithm signature) {
        return Profile.builtIn().stream()
                .filter(each -> each.signature() == signature)
                .findFirst()
                .orElseGet(() -> named(Profile.POST_QUANTUM.withSignature(signature)));
    }

    /** Returns the profile of these algorithms, unless one of them is unknown or out of place. */
    static Optional<Profile> of(List<Oid> algorithms) {
        if (algorithms.size() != PARTS) {
            return Optional.empty();
        }
        try {
            return Optional.of(named(Profile.DEFAULT
                    .withDigest(DigestAlgorithm.of(algorithms.get(0)).orElseThrow())
                    .withAead(AeadAlgorithm.of(algorithms.get(1)).orElseThrow())
                    .withSignature(KeyAlgorithm.of(algorithms.get(2)).orElseThrow())
                    .withCurve(KeyAlgorithm.of(algorithms.get(3)).orElseThrow())
                    .withKem(KeyAlgorithm.of(algorithms.get(4)).orElseThrow())));
        } catch (NoSuchElementException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** Names are local to each end, so here a profile goes by its algorithms. */
    private static Profile named(Profile profile) {
        return Profile.builtIn().stream()
                .filter(each -> each.algorithms().equals(profile.algorithms()))
                .findFirst()
                .orElseGet(() -> profile.withName(
                        profile.algorithms().stream().map(String::valueOf).collect(Collectors.joining(","))));
    }
}
