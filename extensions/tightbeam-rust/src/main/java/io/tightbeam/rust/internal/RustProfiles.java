package io.tightbeam.rust.internal;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.ProfileSource;
import io.tightbeam.rust.internal.session.RustHandshakes;
import java.util.List;

/** Makes the hybrid key exchange selectable by name wherever a built-in profile is. */
public final class RustProfiles implements ProfileSource {
    @Override
    public List<Profile> profiles() {
        return List.of(RustHandshakes.HYBRID);
    }
}
