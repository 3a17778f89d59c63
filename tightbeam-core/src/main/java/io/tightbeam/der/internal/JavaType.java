package io.tightbeam.der.internal;

import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A class with its type arguments filled in. Primitives are boxed, and what is not known becomes its bound. */
public record JavaType(Class<?> raw, List<JavaType> arguments) {
    public static JavaType of(Type type) {
        return of(type, Map.of());
    }

    private static JavaType of(Type type, Map<Type, JavaType> variables) {
        if (type instanceof WildcardType wildcard) {
            return of(wildcard.getUpperBounds()[0], variables);
        }
        if (type instanceof ParameterizedType generic) {
            List<JavaType> arguments = Arrays.stream(generic.getActualTypeArguments())
                    .map(argument -> of(argument, variables))
                    .toList();
            return new JavaType(erase(type), arguments);
        }
        JavaType known = variables.get(type);
        if (known != null && known.raw != Object.class) {
            return known;
        }
        return new JavaType(MethodType.methodType(erase(type)).wrap().returnType(), List.of());
    }

    private static Class<?> erase(Type type) {
        if (type instanceof ParameterizedType generic) {
            return erase(generic.getRawType());
        }
        if (type instanceof TypeVariable<?> variable) {
            return erase(variable.getBounds()[0]);
        }
        if (type instanceof GenericArrayType array) {
            return erase(array.getGenericComponentType()).arrayType();
        }
        return (Class<?>) type;
    }

    /** Returns a type argument, which for a raw type is Object. */
    public JavaType argument(int index) {
        return arguments.isEmpty() ? of(Object.class) : arguments.get(index);
    }

    /** Resolves a type written inside this class, such as that of a component. */
    public JavaType resolve(Type member) {
        Map<Type, JavaType> variables = new HashMap<>();
        for (int i = 0; i < arguments.size(); i++) {
            variables.put(raw.getTypeParameters()[i], arguments.get(i));
        }
        return of(member, variables);
    }

    /** Returns this type as one of its ancestors, or null if it does not descend from it. */
    @Nullable
    JavaType as(Class<?> ancestor) {
        if (raw == ancestor) {
            return this;
        }
        for (Type parent : parents(raw)) {
            if (ancestor.isAssignableFrom(erase(parent))) {
                return resolve(parent).as(ancestor);
            }
        }
        return null;
    }

    /** Returns a direct subclass with the arguments this type implies: {@code Ok<X>} for {@code Result<X>}. */
    public JavaType subtype(Class<?> child) {
        Map<Type, JavaType> variables = new HashMap<>();
        for (Type parent : parents(child)) {
            if (erase(parent) == raw) {
                match(parent, variables);
            }
        }
        return new JavaType(
                child,
                Arrays.stream(child.getTypeParameters())
                        .map(variable -> of(variable, variables))
                        .toList());
    }

    private void match(Type pattern, Map<Type, JavaType> variables) {
        if (pattern instanceof TypeVariable) {
            variables.put(pattern, this);
        } else if (pattern instanceof ParameterizedType generic && erase(pattern) == raw) {
            for (int i = 0; i < arguments.size(); i++) {
                arguments.get(i).match(generic.getActualTypeArguments()[i], variables);
            }
        }
    }

    private static List<Type> parents(Class<?> type) {
        List<Type> parents = new ArrayList<>(List.of(type.getGenericInterfaces()));
        if (type.getGenericSuperclass() != null) {
            parents.add(type.getGenericSuperclass());
        }
        return parents;
    }

    /** Returns how deep the type arguments nest. */
    public int depth() {
        return 1 + arguments.stream().mapToInt(JavaType::depth).max().orElse(0);
    }

    /** Returns a name that no other type has. */
    String fullName() {
        return name(Class::getTypeName);
    }

    @Override
    public String toString() {
        return name(Class::getSimpleName);
    }

    private String name(Function<Class<?>, String> naming) {
        if (arguments.isEmpty()) {
            return naming.apply(raw);
        }
        return arguments.stream()
                .map(argument -> argument.name(naming))
                .collect(Collectors.joining(", ", naming.apply(raw) + "<", ">"));
    }
}
