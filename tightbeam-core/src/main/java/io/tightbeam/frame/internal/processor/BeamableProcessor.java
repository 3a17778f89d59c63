package io.tightbeam.frame.internal.processor;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Beamable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.tools.Diagnostic;

/** Checks each {@code @Beamable} type once every other processor has generated its sources. */
public final class BeamableProcessor extends AbstractProcessor {
    /** Held by name, because a compiler may make its elements anew for each round. */
    private final Set<String> sources = new LinkedHashSet<>();

    /** Called by the compiler. */
    public BeamableProcessor() {}

    @Override
    public Set<String> getSupportedAnnotationTypes() {
        return Set.of(Beamable.class.getName());
    }

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        round.getRootElements().forEach(this::remember);
        if (round.processingOver() && !round.errorRaised()) {
            checkAll();
        }
        return false;
    }

    private void remember(Element element) {
        if (element instanceof TypeElement type) {
            sources.add(type.getQualifiedName().toString());
            ElementFilter.typesIn(type.getEnclosedElements()).forEach(this::remember);
        }
    }

    private void checkAll() {
        Model model = new Model(processingEnv, sources);
        List<TypeElement> types = sources.stream()
                .map(processingEnv.getElementUtils()::getTypeElement)
                .filter(Objects::nonNull)
                .toList();
        Set<String> coded = types.stream()
                .flatMap(type -> type.getRecordComponents().stream())
                .map(model::codedType)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
        // Several messages may hold the same faulty part.
        Set<Finding> findings = new LinkedHashSet<>();
        for (TypeElement type : types) {
            if (Model.mirror(type, Beamable.class) != null) {
                check(type, coded.contains(type.getQualifiedName().toString()), model, findings);
            }
        }
        findings.forEach(finding -> processingEnv
                .getMessager()
                .printMessage(Diagnostic.Kind.ERROR, finding.message(), finding.element(), finding.annotation()));
    }

    private void check(TypeElement type, boolean codedElsewhere, Model model, Set<Finding> findings) {
        try {
            new DemandChecks(findings).check(type);
            if (!codedElsewhere && !lendsDemands(type)) {
                new SourceShapes(model, findings).check(type);
            }
        } catch (RuntimeException e) {
            // An annotation value that does not compile throws when read, and the compiler reports that better.
            processingEnv
                    .getMessager()
                    .printMessage(Diagnostic.Kind.NOTE, "This message type is left to be checked at run time", type);
        }
    }

    /** An open interface is no message, but passes its demands on to the records that implement it. */
    private static boolean lendsDemands(TypeElement type) {
        return type.getKind() == ElementKind.INTERFACE
                && !type.getModifiers().contains(Modifier.SEALED)
                && !requireNonNull(Model.mirror(type, Beamable.class))
                        .getElementValues()
                        .isEmpty();
    }
}
