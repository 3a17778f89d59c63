package io.tightbeam.frame.internal.processor;

import io.tightbeam.der.Discriminant;
import io.tightbeam.der.EncodedWith;
import io.tightbeam.der.Extensible;
import io.tightbeam.der.IntegerSequence;
import io.tightbeam.der.MessageShapeException;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Unsigned;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.SchemaChecks;
import io.tightbeam.der.internal.Shape;
import io.tightbeam.der.internal.Shapes;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/**
 * Describes one message type from its source, as {@link Shapes} does by reflection, and has the run time's own {@link
 * SchemaChecks} judge the result.
 */
final class SourceShapes {
    /** A record that wraps its own type argument has endless instances; past this many the rest go unchecked. */
    private static final int MAX_INSTANCES = 16;

    private static final int FIRST_UNREAL_TAG = 0x100;
    private static final Map<String, Class<?>> PRIMITIVE_OPTIONALS = Map.of(
            "java.util.OptionalInt", Integer.class,
            "java.util.OptionalLong", Long.class,
            "java.util.OptionalDouble", Double.class);

    private final Model model;
    private final Set<Finding> findings;
    private final Map<String, Shape> definitions = new LinkedHashMap<>();
    private final Map<TypeElement, List<String>> instances = new HashMap<>();

    /** The element at each path that {@link SchemaChecks} may name. */
    private final Map<String, Element> places = new HashMap<>();

    private int unknowns;

    SourceShapes(Model model, Set<Finding> findings) {
        this.model = model;
        this.findings = findings;
    }

    void check(TypeElement type) {
        Shape root = declared(type.asType(), type);
        try {
            SchemaChecks.check(new Schema(root, definitions), name -> name);
        } catch (MessageShapeException e) {
            findings.add(Finding.at(places.getOrDefault(e.path(), type), e.problem(), e.fix()));
        }
    }

    private Shape shape(TypeMirror type, @Nullable Class<?> hint, Element at) {
        String name = Model.name(type);
        if (isUnknown(type)) {
            return unknown();
        }
        if (hint == EncodedWith.class) {
            String coded = model.codedType(at);
            if (coded == null || coded.equals(name)) {
                return unknown();
            }
        }
        return switch (name) {
            case "java.util.List" -> new Shape.ListOf(shape(model.argument(type, 0), hint, at));
            case "java.util.Set" -> new Shape.SetOf(key(model.argument(type, 0), hint, at));
            case "java.util.Map" ->
                new Shape.MapOf(key(model.argument(type, 0), null, at), shape(model.argument(type, 1), hint, at));
            default -> single(type, hint, at);
        };
    }

    private Shape single(TypeMirror type, @Nullable Class<?> hint, Element at) {
        Shape builtIn = Shapes.builtIn(Model.name(type));
        if (hint == null) {
            return builtIn != null ? builtIn : declared(type, at);
        }
        if (hint == Unsigned.class && builtIn instanceof Shape.Int) {
            return builtIn;
        }
        if (hint == IntegerSequence.class && builtIn == Shape.Scalar.OCTETS) {
            return Shape.Scalar.INTEGER_SEQUENCE;
        }
        String fix = hint == EncodedWith.class
                ? "name a codec of that type"
                : "remove it, or use " + (hint == Unsigned.class ? "byte, short, int or long" : "byte[]");
        return refuse(at, "@" + hint.getSimpleName() + " does not apply to " + Model.name(type), fix);
    }

    private Shape key(TypeMirror type, @Nullable Class<?> hint, Element at) {
        Shape builtIn = Shapes.builtIn(Model.name(type));
        TypeElement element = Model.element(type);
        if (isUnknown(type)
                || builtIn instanceof Shape.Int
                || builtIn == Shape.Scalar.STRING
                || builtIn == Shape.Scalar.UUID
                || (element != null && element.getKind() == ElementKind.ENUM)) {
            return shape(type, hint, at);
        }
        return refuse(
                at,
                Model.name(type) + " cannot be a Set member or a Map key",
                "use String, UUID, an enum, byte, short, int or long, or hold the values in a List");
    }

    private Shape declared(TypeMirror type, Element at) {
        TypeElement element = Model.element(type);
        if (element == null) {
            return isUnknown(type) ? unknown() : unsupported(type, at);
        }
        boolean custom = Model.mirror(element, EncodedWith.class) != null;
        boolean isRecord = element.getKind() == ElementKind.RECORD;
        Element own = model.isSource(element) ? element : at;
        if (Model.mirror(element, Extensible.class) != null && (custom || !isRecord)) {
            return refuse(own, "@Extensible has no effect here", "keep it for records without a custom codec");
        }
        if (custom) {
            String coded = model.codedType(element);
            return coded == null || coded.equals(Model.name(type))
                    ? unknown()
                    : refuse(own, "@EncodedWith names a codec of " + coded, "name a codec of this type");
        }
        if (!isRecord && element.getKind() != ElementKind.ENUM && !Model.isChoice(element)) {
            return unsupported(type, at);
        }
        List<String> seen = instances.computeIfAbsent(element, any -> new ArrayList<>());
        String name = type.toString();
        if (!seen.contains(name)) {
            if (seen.size() == MAX_INSTANCES || (!model.isSource(element) && Model.isChoice(element))) {
                return unknown();
            }
            seen.add(name);
            places.put(name, element);
            definitions.put(name, define((DeclaredType) type, element, name));
        }
        return new Shape.Ref(name);
    }

    private Shape define(DeclaredType type, TypeElement element, String path) {
        if (element.getKind() == ElementKind.ENUM) {
            if (model.isSource(element)) {
                checkDiscriminants(element);
            }
            return new Shape.Enumeration(List.of());
        }
        if (element.getKind() != ElementKind.RECORD) {
            return choice(element, path);
        }
        List<Shape.Field> fields = new ArrayList<>();
        if (model.isSource(element)) {
            for (RecordComponentElement component : element.getRecordComponents()) {
                places.put(path + "." + component.getSimpleName(), component);
                fields.add(field(component, model.typeOf(component, type)));
            }
        }
        return new Shape.Sequence(fields, Model.mirror(element, Extensible.class) != null);
    }

    private Shape.Field field(RecordComponentElement component, TypeMirror type) {
        Class<?> primitive = PRIMITIVE_OPTIONALS.get(Model.name(type));
        boolean optional = primitive != null || Model.name(type).equals(Optional.class.getName());
        TypeMirror content = primitive != null ? model.named(primitive) : optional ? model.argument(type, 0) : type;
        List<Class<? extends Annotation>> hints = Stream.of(Unsigned.class, IntegerSequence.class, EncodedWith.class)
                .filter(hint -> Model.mirror(component, hint) != null)
                .toList();
        Shape shape;
        if (Model.isNullable(component)) {
            shape = refuse(component, "it is @Nullable, but null has no encoding", "make it an Optional");
        } else if (hints.size() > 1) {
            shape = refuse(component, "@Unsigned, @IntegerSequence and @EncodedWith exclude each other", "keep one");
        } else {
            shape = shape(content, hints.isEmpty() ? null : hints.get(0), component);
        }
        return new Shape.Field(component.getSimpleName().toString(), tagged(shape, component), optional);
    }

    private Shape choice(TypeElement type, String path) {
        checkOneRoute(type, new HashSet<>());
        List<Shape.Alternative> alternatives = new ArrayList<>();
        for (TypeMirror permitted : type.getPermittedSubclasses()) {
            TypeElement child = Model.element(permitted);
            if (child != null) {
                places.put(path + "." + child.getSimpleName(), child);
                alternatives.add(new Shape.Alternative(
                        child.getSimpleName().toString(), tagged(declared(child.asType(), child), child)));
            }
        }
        return new Shape.Choice(alternatives);
    }

    private void checkOneRoute(TypeElement parent, Set<TypeElement> seen) {
        for (TypeMirror permitted : parent.getPermittedSubclasses()) {
            TypeElement child = Model.element(permitted);
            if (child != null && !seen.add(child)) {
                refuse(child, "it is an alternative twice over", "implement only one of the nested sealed interfaces");
            } else if (child != null && Model.isChoice(child) && Model.mirror(child, EncodedWith.class) == null) {
                checkOneRoute(child, seen);
            }
        }
    }

    private void checkDiscriminants(TypeElement type) {
        List<? extends Element> constants = type.getEnclosedElements().stream()
                .filter(each -> each.getKind() == ElementKind.ENUM_CONSTANT)
                .toList();
        if (constants.stream().allMatch(each -> each.getAnnotation(Discriminant.class) == null)) {
            return;
        }
        Set<Integer> taken = new HashSet<>();
        for (Element constant : constants) {
            Discriminant pinned = constant.getAnnotation(Discriminant.class);
            if (pinned == null || !taken.add(pinned.value())) {
                refuse(constant, "it has no number of its own", "give every constant a different @Discriminant");
            }
        }
    }

    private Shape tagged(Shape shape, Element element) {
        Tag tag = element.getAnnotation(Tag.class);
        if (tag == null) {
            return shape;
        }
        if (tag.value() < 0 || tag.value() > Shapes.MAX_TAG) {
            return refuse(element, "@Tag(" + tag.value() + ") is out of range", "use 0 to " + Shapes.MAX_TAG);
        }
        // An implicit tag keeps the form, primitive or constructed, of a value that is not known here.
        return tag.implicit() && shape instanceof Shape.Opaque
                ? shape
                : new Shape.Tagged(tag.value(), tag.implicit(), shape);
    }

    private Shape unsupported(TypeMirror type, Element at) {
        if (at instanceof TypeElement) {
            return refuse(
                    at,
                    "a message must be a record, a sealed interface or an enum",
                    "make it one, or name a codec with @EncodedWith");
        }
        String name = Model.name(type);
        boolean optional = name.startsWith(Optional.class.getName());
        return refuse(
                at,
                name + " has no DER encoding",
                optional
                        ? "use Optional only as the type of a record component"
                        : "use a built-in type, record, enum, sealed interface, List, Set or Map, or name a codec with @EncodedWith");
    }

    private Shape refuse(Element at, String problem, String fix) {
        findings.add(Finding.at(at, problem, fix));
        return unknown();
    }

    private static boolean isUnknown(TypeMirror type) {
        return type.getKind() != TypeKind.DECLARED && type.getKind() != TypeKind.ARRAY;
    }

    /** Stands for what only the run time can know, with a tag that clashes with no other. */
    private Shape unknown() {
        return new Shape.Opaque(Set.of(FIRST_UNREAL_TAG + unknowns++));
    }
}
