package io.tightbeam.der.internal;

import io.tightbeam.der.Codec;
import io.tightbeam.der.Discriminant;
import io.tightbeam.der.EncodedWith;
import io.tightbeam.der.Extensible;
import io.tightbeam.der.IntegerSequence;
import io.tightbeam.der.MessageShapeException;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Unsigned;
import io.tightbeam.der.internal.Shape.Scalar;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Describes a Java type as a {@link Schema}, by reflection. */
public final class Shapes {
    /** Stops a record that wraps its own type argument at every step, and so has endless instances. */
    private static final int MAX_GENERIC_DEPTH = 12;

    public static final int MAX_TAG = 30;
    private static final String CUSTOM = "name a codec with @EncodedWith";
    private static final Map<Class<?>, Shape> BUILT_IN = Map.ofEntries(
            Map.entry(Boolean.class, Scalar.BOOLEAN),
            Map.entry(Byte.class, new Shape.Int(Byte.SIZE, true)),
            Map.entry(Short.class, new Shape.Int(Short.SIZE, true)),
            Map.entry(Integer.class, new Shape.Int(Integer.SIZE, true)),
            Map.entry(Long.class, new Shape.Int(Long.SIZE, true)),
            Map.entry(Character.class, Scalar.CHAR),
            Map.entry(Float.class, Scalar.FLOAT),
            Map.entry(Double.class, Scalar.DOUBLE),
            Map.entry(String.class, Scalar.STRING),
            Map.entry(byte[].class, Scalar.OCTETS),
            Map.entry(BigInteger.class, Scalar.BIG_INTEGER),
            Map.entry(BigDecimal.class, Scalar.DECIMAL),
            Map.entry(Instant.class, Scalar.INSTANT),
            Map.entry(LocalDate.class, Scalar.DATE),
            Map.entry(Duration.class, Scalar.DURATION),
            Map.entry(UUID.class, Scalar.UUID),
            Map.entry(Oid.class, Scalar.OID));

    private final Map<String, Shape> definitions = new LinkedHashMap<>();
    private final Map<String, Origin> origins = new HashMap<>();
    private final ReachedClasses reached = new ReachedClasses();

    private Shapes() {}

    /** A schema with the Java side of each of its definitions, and every class that the type is made of. */
    record Derived(Schema schema, Map<String, Origin> origins, Set<Class<?>> classes) {
        Origin origin(String name) {
            return Objects.requireNonNull(origins.get(name));
        }
    }

    /**
     * Returns the schema of {@code type}.
     *
     * @throws MessageShapeException if it is unsupported or ambiguous
     */
    public static Schema of(Class<?> type) {
        return derive(JavaType.of(type), type.getSimpleName()).schema();
    }

    /** Returns the shape of the built-in type with this canonical name, or null if there is none. */
    public static @Nullable Shape builtIn(String className) {
        return BUILT_IN.entrySet().stream()
                .filter(entry -> className.equals(entry.getKey().getCanonicalName()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(null);
    }

    static Derived derive(JavaType type, String path) {
        Shapes shapes = new Shapes();
        Shape root = shapes.shape(type, null, path);
        Derived derived = new Derived(
                new Schema(root, Collections.unmodifiableMap(shapes.definitions)),
                shapes.origins,
                shapes.reached.all());
        SchemaChecks.check(derived.schema(), name -> derived.origin(name).path());
        return derived;
    }

    /** {@code hint} is the component's annotation, which passes through collections until it meets its type. */
    private Shape shape(JavaType type, @Nullable Annotation hint, String path) {
        Class<?> raw = type.raw();
        if (hint instanceof EncodedWith custom && CustomBinding.handles(custom.value(), type)) {
            return opaque(type, custom.value(), path);
        }
        if (raw == List.class) {
            return new Shape.ListOf(shape(type.argument(0), hint, path));
        }
        if (raw == Set.class) {
            return new Shape.SetOf(key(type.argument(0), hint, path));
        }
        if (raw == Map.class) {
            return new Shape.MapOf(key(type.argument(0), null, path), shape(type.argument(1), hint, path));
        }
        if (hint != null) {
            return hinted(type, hint, path);
        }
        Shape builtIn = BUILT_IN.get(raw);
        return builtIn != null ? builtIn : declared(type, path);
    }

    private static Shape hinted(JavaType type, Annotation hint, String path) {
        if (hint instanceof EncodedWith custom) {
            throw wrongCodec(custom, type, path);
        }
        if (hint instanceof Unsigned && BUILT_IN.get(type.raw()) instanceof Shape.Int integer) {
            return new Shape.Int(integer.bits(), false);
        }
        if (hint instanceof IntegerSequence && type.raw() == byte[].class) {
            return Scalar.INTEGER_SEQUENCE;
        }
        throw new MessageShapeException(
                path,
                "@" + hint.annotationType().getSimpleName() + " does not apply to " + type,
                "remove it, or use " + (hint instanceof Unsigned ? "byte, short, int or long" : "byte[]"));
    }

    /** Hash tables stay fast on a peer's colliding keys only if the keys are comparable, as these are. */
    private Shape key(JavaType type, @Nullable Annotation hint, String path) {
        Shape shape = shape(type, hint, path);
        Class<?> raw = type.raw();
        if (BUILT_IN.get(raw) instanceof Shape.Int || raw == String.class || raw == UUID.class || raw.isEnum()) {
            return shape;
        }
        throw new MessageShapeException(
                path,
                type + " cannot be a Set member or a Map key",
                "use String, UUID, an enum, byte, short, int or long, or hold the values in a List");
    }

    private Shape declared(JavaType type, String path) {
        Class<?> raw = type.raw();
        EncodedWith custom = raw.getAnnotation(EncodedWith.class);
        if (raw.isAnnotationPresent(Extensible.class) && (!raw.isRecord() || custom != null)) {
            throw new MessageShapeException(
                    path, "@Extensible has no effect on " + type, "keep it for records without a custom codec");
        }
        if (custom != null) {
            if (!CustomBinding.handles(custom.value(), type)) {
                throw wrongCodec(custom, type, path);
            }
            return opaque(type, custom.value(), path);
        }
        if (!raw.isRecord() && !raw.isEnum() && !isChoice(raw)) {
            throw unsupported(type, path);
        }
        if (type.depth() > MAX_GENERIC_DEPTH) {
            throw new MessageShapeException(
                    path,
                    "the type arguments of " + raw.getSimpleName() + " nest more than " + MAX_GENERIC_DEPTH + " deep",
                    "let a recursive type refer to itself with the same arguments");
        }
        String name = type.fullName();
        if (origins.putIfAbsent(name, new Origin(raw, path, null)) == null) {
            reached.add(type);
            definitions.put(
                    name,
                    raw.isRecord() ? sequence(type, path) : raw.isEnum() ? enumeration(raw, path) : choice(type, path));
        }
        return new Shape.Ref(name);
    }

    private Shape opaque(JavaType type, Class<? extends Codec<?>> codecClass, String path) {
        String name = type.fullName() + " by " + codecClass.getName();
        if (!origins.containsKey(name)) {
            Codec<?> codec = CustomBinding.instantiate(codecClass, path);
            reached.addWithContents(type);
            origins.put(name, new Origin(type.raw(), path, codec));
            definitions.put(name, new Shape.Opaque(Set.copyOf(codec.tags())));
        }
        return new Shape.Ref(name);
    }

    private Shape sequence(JavaType type, String path) {
        List<Shape.Field> fields = new ArrayList<>();
        for (RecordComponent component : type.raw().getRecordComponents()) {
            String at = path + "." + component.getName();
            if (Stream.of(component.getAnnotatedType(), component.getAccessor())
                    .flatMap(element -> Arrays.stream(element.getAnnotations()))
                    .anyMatch(found -> found.annotationType().getSimpleName().equals("Nullable"))) {
                throw new MessageShapeException(at, "it is @Nullable, but null has no encoding", "make it an Optional");
            }
            JavaType declared = type.resolve(component.getGenericType());
            OptionalKind optional = OptionalKind.of(declared.raw());
            Shape shape = shape(optional == null ? declared : optional.content(declared), hint(component, at), at);
            fields.add(new Shape.Field(
                    component.getName(), tagged(shape, component.getAnnotation(Tag.class), at), optional != null));
        }
        return new Shape.Sequence(List.copyOf(fields), type.raw().isAnnotationPresent(Extensible.class));
    }

    private static @Nullable Annotation hint(RecordComponent component, String path) {
        List<Annotation> hints = Arrays.stream(component.getAnnotations())
                .filter(found ->
                        found instanceof Unsigned || found instanceof IntegerSequence || found instanceof EncodedWith)
                .toList();
        if (hints.size() > 1) {
            throw new MessageShapeException(
                    path, "@Unsigned, @IntegerSequence and @EncodedWith exclude each other", "keep one");
        }
        return hints.isEmpty() ? null : hints.get(0);
    }

    private static Shape tagged(Shape shape, @Nullable Tag tag, String path) {
        if (tag == null) {
            return shape;
        }
        if (tag.value() < 0 || tag.value() > MAX_TAG) {
            throw new MessageShapeException(path, "@Tag(" + tag.value() + ") is out of range", "use 0 to " + MAX_TAG);
        }
        return new Shape.Tagged(tag.value(), tag.implicit(), shape);
    }

    private static Shape enumeration(Class<?> type, String path) {
        Map<String, Integer> pinned = new HashMap<>();
        for (Field field : type.getDeclaredFields()) {
            Discriminant discriminant = field.getAnnotation(Discriminant.class);
            if (discriminant != null) {
                pinned.put(field.getName(), discriminant.value());
            }
        }
        List<Shape.Constant> constants = new ArrayList<>();
        Set<Integer> taken = new HashSet<>();
        for (Object value : type.getEnumConstants()) {
            String name = ((Enum<?>) value).name();
            Integer number = pinned.isEmpty() ? Integer.valueOf(constants.size()) : pinned.get(name);
            if (number == null || !taken.add(number)) {
                throw new MessageShapeException(
                        path,
                        type.getSimpleName() + "." + name + " has no number of its own",
                        "give every constant a different @Discriminant");
            }
            constants.add(new Shape.Constant(name, number));
        }
        return new Shape.Enumeration(List.copyOf(constants));
    }

    private Shape choice(JavaType type, String path) {
        requireOneRoute(type.raw(), new HashSet<>(), path);
        List<Shape.Alternative> alternatives = new ArrayList<>();
        Class<?>[] children = type.raw().getPermittedSubclasses();
        Arrays.sort(children, Comparator.comparing(Class::getName));
        for (Class<?> child : children) {
            String at = path + "." + child.getSimpleName();
            Shape shape = tagged(declared(type.subtype(child), at), child.getAnnotation(Tag.class), at);
            alternatives.add(new Shape.Alternative(child.getSimpleName(), shape));
        }
        return new Shape.Choice(List.copyOf(alternatives));
    }

    /** A class reached by two routes through nested sealed types would have two encodings. */
    private static void requireOneRoute(Class<?> parent, Set<Class<?>> seen, String path) {
        for (Class<?> child : parent.getPermittedSubclasses()) {
            if (!seen.add(child)) {
                throw new MessageShapeException(
                        path,
                        child.getSimpleName() + " is an alternative twice over",
                        "let it implement only one of the nested sealed interfaces");
            }
            if (isChoice(child) && !child.isAnnotationPresent(EncodedWith.class)) {
                requireOneRoute(child, seen, path);
            }
        }
    }

    private static boolean isChoice(Class<?> type) {
        return type.isSealed() && !type.isEnum() && Modifier.isAbstract(type.getModifiers());
    }

    private static MessageShapeException wrongCodec(EncodedWith custom, JavaType type, String path) {
        return new MessageShapeException(
                path,
                custom.value().getSimpleName() + " is not a codec of " + type,
                "name a class that implements Codec<" + type + ">");
    }

    private static MessageShapeException unsupported(JavaType type, String path) {
        Class<?> raw = type.raw();
        if (raw == Object.class) {
            return new MessageShapeException(
                    path,
                    "its type is Object, a wildcard or a type variable with no argument",
                    "use a concrete type, and wrap a generic message in a record that gives its arguments");
        }
        String fix;
        if (OptionalKind.of(raw) != null) {
            fix = "use Optional only as the type of a record component";
        } else if (raw.isArray() || Collection.class.isAssignableFrom(raw) || Map.class.isAssignableFrom(raw)) {
            fix = "declare it as a List, Set or Map";
        } else if (raw.getName().startsWith("java.")) {
            fix = "use a supported type or " + CUSTOM;
        } else {
            fix = (raw.isInterface() ? "seal it or " : "make it a record or ") + CUSTOM;
        }
        return new MessageShapeException(path, type + " has no DER encoding", fix);
    }
}
