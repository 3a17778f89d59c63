package io.tightbeam.frame.internal.processor;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Beamable;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.util.ElementFilter;
import org.jspecify.annotations.Nullable;

/** A compile error and where it belongs. */
record Finding(Element element, @Nullable AnnotationMirror annotation, String message) {
    static Finding at(Element element, String problem, String fix) {
        if (element.getKind() != ElementKind.RECORD_COMPONENT) {
            return new Finding(element, null, element.getSimpleName() + ": " + problem + "; " + fix);
        }
        // javac 17 knows no position for a component, but does for its field.
        Element owner = requireNonNull(element.getEnclosingElement());
        Element place = ElementFilter.fieldsIn(owner.getEnclosedElements()).stream()
                .filter(field -> field.getSimpleName().contentEquals(element.getSimpleName()))
                .<Element>map(field -> field)
                .findFirst()
                .orElse(owner);
        return new Finding(
                place, null, owner.getSimpleName() + "." + element.getSimpleName() + ": " + problem + "; " + fix);
    }

    static Finding atBeamable(Element type, String problem, String fix) {
        return new Finding(
                type, Model.mirror(type, Beamable.class), at(type, problem, fix).message());
    }
}
