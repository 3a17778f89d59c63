package io.tightbeam.frame.internal.body;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.der.Extensible;
import io.tightbeam.der.MessageShapeException;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Version;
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

    public static final Demands SIGNED = new Demands(true, false, "", false, false, false, false, Version.V0);
    public static final Demands CONFIDENTIAL = new Demands(false, true, "", false, false, false, false, Version.V0);

    /** Returns what the type called {@code name} demands, given the classes that it is made of. */
    static Demands of(String name, Set<Class<?>> reached) {
        Set<Beamable> found = new LinkedHashSet<>();
        reached.forEach(each -> annotations(each, found));
        return found.stream().map(each -> of(name, each)).reduce(NONE, (all, each) -> all.plus(each, name));
    }

    /** Returns what one annotation demands of the type called {@code name}. */
    public static Demands of(String name, Beamable stated) {
        if (stated.level() < 0 || stated.level() > 2) {
            throw new MessageShapeException(name, "@Beamable has a level other than 0, 1 or 2", "use one of those");
        }
        return new Demands(
                stated.nonRepudiable() || stated.level() > 0,
                stated.confidential() || stated.level() > 0,
                stated.profile(),
                stated.compressed(),
                stated.prioritized(),
                stated.messageIntegrity(),
                stated.frameIntegrity(),
                stated.minVersion());
    }

    /** Returns what the type called {@code name} demands if it must meet both these and {@code other}. */
    public Demands plus(Demands other, String name) {
        if (!profileName.isEmpty() && !other.profileName.isEmpty() && !profileName.equals(other.profileName)) {
            throw new MessageShapeException(
                    name,
                    "its parts demand the profiles " + List.of(profileName, other.profileName),
                    "bind them all to one");
        }
        return new Demands(
                nonRepudiable || other.nonRepudiable,
                confidential || other.confidential,
                profileName.isEmpty() ? other.profileName : profileName,
                compressed || other.compressed,
                prioritized || other.prioritized,
                messageIntegrity || other.messageIntegrity,
                frameIntegrity || other.frameIntegrity,
                minVersion.compareTo(other.minVersion) < 0 ? other.minVersion : minVersion);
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
