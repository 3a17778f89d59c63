package io.tightbeam.cli;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.TrustStore;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What {@link KeyOptions} named, loaded.
 *
 * @param only the one profile that the user allows, if they chose one
 */
record Keys(
        @Nullable TrustStore trust,
        @Nullable Identity identity,
        @Nullable SharedKey sharedKey,
        @Nullable SharedKey salt,
        @Nullable Profile only,
        boolean strict) {

    Security security() {
        return security(Optional.empty(), List.of());
    }

    /** Prefers the server's profile where the key allows, and knows those that its message types are bound to. */
    Security security(Optional<Profile> servers, List<Profile> bound) {
        Security.Builder builder = Security.builder().strict(strict);
        bound.forEach(builder::define);
        if (only != null) {
            builder.profile(only);
        } else {
            builder.profile(servers.filter(each -> identity == null || each.signature() == identity.algorithm())
                    .orElseGet(() -> identity == null ? Profile.DEFAULT : Profiles.of(identity.algorithm())));
            Profile.builtIn().forEach(builder::accept);
            builder.accept(Profiles.of(KeyAlgorithm.ML_DSA_87));
            bound.forEach(builder::accept);
        }
        Optional.ofNullable(trust).ifPresent(builder::trustStore);
        Optional.ofNullable(identity).ifPresent(builder::identity);
        Optional.ofNullable(sharedKey).ifPresent(builder::sharedKey);
        Optional.ofNullable(salt).ifPresent(builder::integritySalt);
        return builder.build();
    }
}
