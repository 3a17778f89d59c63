package io.tightbeam.frame.internal.processor;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Version;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.WildcardType;
import org.jspecify.annotations.Nullable;

/** Finds demands of one type that contradict each other, or those of the types inside it. */
final class DemandChecks {
    private final Set<Finding> findings;
    private final Set<TypeElement> reached = new HashSet<>();
    private final Set<String> profiles = new TreeSet<>();

    DemandChecks(Set<Finding> findings) {
        this.findings = findings;
    }

    void check(TypeElement type) {
        Beamable own = requireNonNull(type.getAnnotation(Beamable.class));
        if (own.level() < 0 || own.level() > 2) {
            findings.add(Finding.atBeamable(type, "@Beamable has level " + own.level(), "use 0, 1 or 2"));
        }
        Version needed = needed(own);
        if (statesVersion(type) && own.minVersion().compareTo(needed) < 0) {
            findings.add(Finding.atBeamable(
                    type,
                    "minVersion is " + own.minVersion() + ", but its other demands need " + needed,
                    "raise it or leave it out"));
        }
        reach(type.asType());
        if (profiles.size() > 1) {
            findings.add(Finding.atBeamable(type, "its parts demand the profiles " + profiles, "bind them all to one"));
        }
    }

    private static boolean statesVersion(TypeElement type) {
        return requireNonNull(Model.mirror(type, Beamable.class)).getElementValues().keySet().stream()
                .anyMatch(attribute -> attribute.getSimpleName().contentEquals("minVersion"));
    }

    private static Version needed(Beamable own) {
        if (own.prioritized()) {
            return Version.V2;
        }
        boolean proofs = own.nonRepudiable()
                || own.confidential()
                || own.level() > 0
                || own.messageIntegrity()
                || own.frameIntegrity();
        return proofs ? Version.V1 : Version.V0;
    }

    private void reach(@Nullable TypeMirror type) {
        if (type == null) {
            return;
        }
        TypeElement element = Model.element(type);
        if (type.getKind() == TypeKind.WILDCARD) {
            reach(((WildcardType) type).getExtendsBound());
        } else if (type.getKind() == TypeKind.ARRAY) {
            reach(((ArrayType) type).getComponentType());
        } else if (element != null) {
            ((DeclaredType) type).getTypeArguments().forEach(this::reach);
            if (reached.add(element)) {
                noteProfiles(element);
                element.getRecordComponents().forEach(component -> reach(component.asType()));
                element.getPermittedSubclasses().forEach(this::reach);
            }
        }
    }

    private void noteProfiles(TypeElement type) {
        Beamable own = type.getAnnotation(Beamable.class);
        if (own != null && !own.profile().isEmpty()) {
            profiles.add(own.profile());
        }
        type.getInterfaces().stream()
                .map(Model::element)
                .filter(Objects::nonNull)
                .forEach(this::noteProfiles);
    }
}
