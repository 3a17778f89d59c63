package io.tightbeam.frame.internal.body;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.der.Extensible;
import io.tightbeam.der.MessageShapeException;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Version;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a message type and every type inside it ask of a frame, by {@link Beamable}.
 *
 * <p>The schema servlet sends this as DER, so it may grow only by tagged optional components at its end.
 */
@Extensible
public record Demands(
        boolean nonRepudiable,
        boolean confidential,
        String profileName,
        boolean compressed,
        boolean prioritized,
        boolean messageIntegrity,
        boolean frameIntegrity,
        Version minVersion) {

    public static final Demands NONE = new Demands(false, false, "", false, false, false, false, Version.V0);

    /** Returns what the type called {@code name} demands, given the classes that it is made of. */
    static Demands of(String name, Set<Class<?>> reached) {
        Set<Beamable> found = new LinkedHashSet<>();
        reached.forEach(each -> annotations(each, found));
        List<String> profiles = found.stream()
                .map(Beamable::profile)
                .filter(profile -> !profile.isEmpty())
                .distinct()
                .toList();
        if (profiles.size() > 1) {
            throw new MessageShapeException(name, "its parts demand the profiles " + profiles, "bind them all to one");
        }
        if (found.stream().anyMatch(each -> each.level() < 0 || each.level() > 2)) {
            throw new MessageShapeException(name, "@Beamable has a level other than 0, 1 or 2", "use one of those");
        }
        return new Demands(
                found.stream().anyMatch(each -> each.nonRepudiable() || each.level() > 0),
                found.stream().anyMatch(each -> each.confidential() || each.level() > 0),
                profiles.isEmpty() ? "" : profiles.get(0),
                found.stream().anyMatch(Beamable::compressed),
                found.stream().anyMatch(Beamable::prioritized),
                found.stream().anyMatch(Beamable::messageIntegrity),
                found.stream().anyMatch(Beamable::frameIntegrity),
                found.stream()
                        .map(Beamable::minVersion)
                        .max(Comparator.naturalOrder())
                        .orElse(Version.V0));
    }

    /** Includes the interfaces' annotations, so that an alternative sent on its own is protected as its sealed type is. */
    private static void annotations(Class<?> type, Set<Beamable> found) {
        Beamable own = type.getAnnotation(Beamable.class);
        if (own != null) {
            found.add(own);
        }
        for (Class<?> parent : type.getInterfaces()) {
            annotations(parent, found);
        }
    }

    /** Returns the profile that the type is bound to, if it is. */
    public @Nullable Profile profile(Security security) {
        return profileName.isEmpty() ? null : security.profile(profileName);
    }

    /** Returns whether building such a frame is too much work for an event loop. */
    public boolean isCostly() {
        return nonRepudiable || confidential || compressed;
    }

    /** Returns whether any key or profile is involved. */
    public boolean needsKeys() {
        return nonRepudiable || confidential || !profileName.isEmpty();
    }

    /** Throws unless {@code frame} has every demanded field; whether the fields are right is checked on opening. */
    public void check(Frame frame, String type) {
        if (nonRepudiable && !frame.isSigned()) {
            throw new FrameException(
                    FrameException.Fault.UNSIGNED, type + " demands a signature, which the frame lacks");
        }
        if (confidential && !frame.isConfidential()) {
            throw unmet(type, "encryption");
        }
        if (compressed && !frame.isCompressed()) {
            throw unmet(type, "compression");
        }
        if (prioritized && frame.priority().isEmpty()) {
            throw unmet(type, "a priority");
        }
        if (messageIntegrity && frame.messageIntegrity().isEmpty()) {
            throw unmet(type, "message integrity");
        }
        if (frameIntegrity && frame.frameIntegrity().isEmpty()) {
            throw unmet(type, "frame integrity");
        }
        if (frame.version().compareTo(minVersion) < 0) {
            throw unmet(type, "version " + minVersion);
        }
    }

    private static FrameException unmet(String type, String demand) {
        return new FrameException(FrameException.Fault.ABSENT, type + " demands " + demand + ", which the frame lacks");
    }
}
