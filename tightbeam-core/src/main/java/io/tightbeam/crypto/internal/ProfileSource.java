package io.tightbeam.crypto.internal;

import io.tightbeam.crypto.Profile;
import java.util.List;

/** Adds to the built-in profiles. Modules supply theirs as {@link java.util.ServiceLoader} providers. */
public interface ProfileSource {
    /** Returns profiles whose names no other has. It must not ask for the built-in ones by name or as a list. */
    List<Profile> profiles();
}
