package io.tightbeam.frame.internal.processor;

import io.tightbeam.der.Codec;
import io.tightbeam.der.EncodedWith;
import java.lang.annotation.Annotation;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.PrimitiveType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.WildcardType;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Types;
import org.jspecify.annotations.Nullable;

/** Questions about types, answered from the compiler's model as reflection would answer them. */
final class Model {
    private final ProcessingEnvironment environment;
    private final Types types;
    private final Set<String> sources;

    Model(ProcessingEnvironment environment, Set<String> sources) {
        this.environment = environment;
        this.types = environment.getTypeUtils();
        this.sources = sources;
    }

    static @Nullable AnnotationMirror mirror(Element element, Class<? extends Annotation> annotation) {
        return element.getAnnotationMirrors().stream()
                .filter(each -> name(each.getAnnotationType()).equals(annotation.getName()))
                .findFirst()
                .orElse(null);
    }

    /** Returns the canonical name of the type's erasure, without its annotations. */
    static String name(TypeMirror type) {
        if (type.getKind() == TypeKind.ARRAY) {
            return name(((ArrayType) type).getComponentType()) + "[]";
        }
        if (type instanceof DeclaredType declared) {
            return ((TypeElement) declared.asElement()).getQualifiedName().toString();
        }
        return type.getKind().isPrimitive() ? type.getKind().name().toLowerCase(Locale.ROOT) : type.toString();
    }

    /** Returns the class behind {@code type}, or null if it is of another kind or does not exist. */
    static @Nullable TypeElement element(TypeMirror type) {
        return type.getKind() == TypeKind.DECLARED ? (TypeElement) ((DeclaredType) type).asElement() : null;
    }

    static boolean isChoice(TypeElement type) {
        return type.getModifiers().contains(Modifier.SEALED)
                && type.getKind() != ElementKind.ENUM
                && (type.getKind().isInterface() || type.getModifiers().contains(Modifier.ABSTRACT));
    }

    static boolean isNullable(RecordComponentElement component) {
        Element accessor = component.getAccessor();
        return Stream.concat(
                        component.asType().getAnnotationMirrors().stream(),
                        accessor == null ? Stream.empty() : accessor.getAnnotationMirrors().stream())
                .map(each -> each.getAnnotationType().asElement())
                .filter(annotation -> annotation.getSimpleName().contentEquals("Nullable"))
                .map(annotation -> annotation.getAnnotation(Retention.class))
                .anyMatch(retention -> retention != null && retention.value() == RetentionPolicy.RUNTIME);
    }

    /** Returns whether the type is being compiled. javac 17 shows no annotations on a class file's components. */
    boolean isSource(TypeElement type) {
        return sources.contains(type.getQualifiedName().toString());
    }

    /** Boxes a primitive and replaces a wildcard by its upper bound. */
    TypeMirror plain(TypeMirror type) {
        if (type.getKind() == TypeKind.WILDCARD) {
            TypeMirror bound = ((WildcardType) type).getExtendsBound();
            return bound != null ? bound : named(Object.class);
        }
        return type.getKind().isPrimitive()
                ? types.boxedClass((PrimitiveType) type).asType()
                : type;
    }

    TypeMirror named(Class<?> type) {
        return environment.getElementUtils().getTypeElement(type.getName()).asType();
    }

    /** Returns a type argument, which for a raw type is Object. */
    TypeMirror argument(TypeMirror type, int index) {
        List<? extends TypeMirror> arguments = ((DeclaredType) type).getTypeArguments();
        return arguments.isEmpty() ? named(Object.class) : plain(arguments.get(index));
    }

    /** Returns a component's type within {@code owner}. Variables stay unknown unless it gives each a class. */
    TypeMirror typeOf(RecordComponentElement component, DeclaredType owner) {
        boolean concrete = !owner.getTypeArguments().isEmpty()
                && owner.getTypeArguments().stream()
                        .allMatch(each -> each.getKind() != TypeKind.WILDCARD
                                && !name(each).equals(Object.class.getName()));
        return plain(ElementFilter.fieldsIn(owner.asElement().getEnclosedElements()).stream()
                .filter(field -> concrete && field.getSimpleName().contentEquals(component.getSimpleName()))
                .map(field -> types.asMemberOf(owner, field))
                .findFirst()
                .orElseGet(component::asType));
    }

    /** Returns the name of the type that the element's {@code @EncodedWith} handles, if it has one and that is known. */
    @Nullable
    String codedType(Element element) {
        AnnotationMirror custom = mirror(element, EncodedWith.class);
        if (custom == null) {
            return null;
        }
        return custom.getElementValues().values().stream()
                .map(value -> value.getValue() instanceof TypeMirror codec ? handledBy(codec) : null)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private @Nullable String handledBy(TypeMirror codec) {
        if (codec.getKind() != TypeKind.DECLARED) {
            return null;
        }
        if (name(codec).equals(Codec.class.getName())) {
            List<? extends TypeMirror> handled = ((DeclaredType) codec).getTypeArguments();
            return handled.size() == 1 && handled.get(0).getKind() == TypeKind.DECLARED ? name(handled.get(0)) : null;
        }
        return types.directSupertypes(codec).stream()
                .map(this::handledBy)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
