package io.tightbeam.der.internal;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.lang.reflect.Type;
import java.util.Set;

/** The codec that {@link Codec#of} returns. */
public final class DerivedCodec<T> implements Codec<T> {
    private static final ClassValue<DerivedCodec<?>> CACHE = new ClassValue<>() {
        @Override
        protected DerivedCodec<?> computeValue(Class<?> type) {
            return new DerivedCodec<>(JavaType.of(type), type.getSimpleName());
        }
    };

    private final String name;
    private final Set<Integer> tags;
    private final Binding binding;
    private final Set<Class<?>> classes;

    private DerivedCodec(JavaType type, String name) {
        Shapes.Derived derived = Shapes.derive(type, name);
        Shape root = derived.schema().root();
        this.name = name;
        classes = derived.classes();
        tags = derived.schema().tags(root);
        binding = new Binder(derived).bind(root);
    }

    /** See {@link Codec#of}. Only a plain class's codec is cached, so keep that of a generic type. */
    @SuppressWarnings("unchecked")
    public static <T> DerivedCodec<T> of(Type type) {
        if (type instanceof Class<?> plain) {
            return (DerivedCodec<T>) CACHE.get(plain);
        }
        JavaType generic = JavaType.of(type);
        return new DerivedCodec<>(generic, generic.toString());
    }

    /** Returns the type's name in errors. */
    public String name() {
        return name;
    }

    /** Returns every record, enum and sealed type that a value may hold, its own type included. */
    public Set<Class<?>> classes() {
        return classes;
    }

    @Override
    public Set<Integer> tags() {
        return tags;
    }

    @Override
    public void write(T value, DerWriter out) {
        try {
            binding.write(Fault.nonNull(value), out);
        } catch (RuntimeException e) {
            throw Fault.under(name, e).whileWriting();
        }
    }

    @Override
    @SuppressWarnings("unchecked")
    public T read(DerReader in) {
        try {
            return (T) binding.read(in);
        } catch (RuntimeException e) {
            throw Fault.under(name, e).whileReading();
        }
    }

    @Override
    public String toString() {
        return "Codec<" + name + ">";
    }
}
