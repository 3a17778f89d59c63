package io.tightbeam.der.internal;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.util.Set;

/** The codec that {@link Codec#of} returns. */
public final class DerivedCodec<T> implements Codec<T> {
    private static final ClassValue<Codec<?>> CACHE = new ClassValue<>() {
        @Override
        protected Codec<?> computeValue(Class<?> type) {
            return new DerivedCodec<>(type);
        }
    };

    private final String name;
    private final Set<Integer> tags;
    private final Binding binding;

    private DerivedCodec(Class<T> type) {
        Shapes.Derived derived = Shapes.derive(type);
        Shape root = derived.schema().root();
        name = type.getSimpleName();
        tags = derived.schema().tags(root);
        binding = new Binder(derived).bind(root);
    }

    /** See {@link Codec#of}. */
    @SuppressWarnings("unchecked")
    public static <T> Codec<T> of(Class<T> type) {
        return (Codec<T>) CACHE.get(type);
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
