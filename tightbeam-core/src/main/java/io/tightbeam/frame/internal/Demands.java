package io.tightbeam.frame.internal;

import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Version;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;

/** What a message type and every type inside it ask of a frame, by {@link Beamable}. */
public record Demands(
        boolean compressed, boolean prioritized, boolean messageIntegrity, boolean frameIntegrity, Version minVersion) {

    public static final Demands NONE = new Demands(false, false, false, false, Version.V0);

    static Demands of(Class<?> type) {
        Set<Class<?>> reached = new LinkedHashSet<>();
        reach(type, reached);
        Set<Beamable> found = new LinkedHashSet<>();
        reached.forEach(each -> annotations(each, found));
        return new Demands(
                found.stream().anyMatch(Beamable::compressed),
                found.stream().anyMatch(Beamable::prioritized),
                found.stream().anyMatch(Beamable::messageIntegrity),
                found.stream().anyMatch(Beamable::frameIntegrity),
                found.stream()
                        .map(Beamable::minVersion)
                        .max(Comparator.naturalOrder())
                        .orElse(Version.V0));
    }

    /** An alternative sent on its own still owes what its interface demands. */
    private static void annotations(Class<?> type, Set<Beamable> found) {
        Beamable own = type.getAnnotation(Beamable.class);
        if (own != null) {
            found.add(own);
        }
        for (Class<?> parent : type.getInterfaces()) {
            annotations(parent, found);
        }
    }

    private static void reach(Type type, Set<Class<?>> reached) {
        if (type instanceof ParameterizedType generic) {
            reach(generic.getRawType(), reached);
            Arrays.stream(generic.getActualTypeArguments()).forEach(argument -> reach(argument, reached));
        } else if (type instanceof WildcardType wildcard) {
            reach(wildcard.getUpperBounds()[0], reached);
        } else if (type instanceof GenericArrayType array) {
            reach(array.getGenericComponentType(), reached);
        } else if (type instanceof Class<?> plain && reached.add(plain)) {
            if (plain.isRecord()) {
                for (RecordComponent component : plain.getRecordComponents()) {
                    reach(component.getGenericType(), reached);
                }
            } else if (plain.isSealed()) {
                Arrays.stream(plain.getPermittedSubclasses()).forEach(alternative -> reach(alternative, reached));
            } else if (plain.isArray()) {
                reach(plain.getComponentType(), reached);
            }
        }
    }

    /** Throws unless {@code frame} has every demanded field; whether the fields are right is checked on opening. */
    void check(Frame frame, Class<?> type) {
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

    private static FrameException unmet(Class<?> type, String demand) {
        return new FrameException(
                FrameException.Fault.ABSENT, type.getSimpleName() + " demands " + demand + ", which the frame lacks");
    }
}
