package io.tightbeam.der.internal;

import static java.lang.invoke.MethodType.methodType;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Composes one method handle that reads a whole record and one that writes it. Components pass straight to the
 * constructor and from the accessors, with no argument array, and untagged primitives are never boxed.
 */
final class RecordHandles {
    private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();

    private RecordHandles() {}

    /** Returns {@code in -> new R(read0(in), read1(in), ...)}. */
    static MethodHandle reader(Class<?> type, List<Binding> bindings) throws ReflectiveOperationException {
        RecordComponent[] components = type.getRecordComponents();
        Constructor<?> constructor = type.getDeclaredConstructor(
                Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
        constructor.setAccessible(true);
        MethodHandle[] readers = new MethodHandle[components.length];
        for (int i = 0; i < readers.length; i++) {
            readers[i] = named(components[i], read(bindings.get(i), components[i].getType()));
        }
        // Filters run from left to right, which is the order of the fields.
        MethodHandle create = MethodHandles.filterArguments(
                LOOKUP.unreflectConstructor(constructor).asFixedArity(), 0, readers);
        return MethodHandles.permuteArguments(create, methodType(type, DerReader.class), new int[readers.length])
                .asType(methodType(Object.class, DerReader.class));
    }

    /** Returns {@code (r, out) -> { write0(r.a(), out); write1(r.b(), out); ... }}. */
    static MethodHandle writer(Class<?> type, List<Binding> bindings) throws ReflectiveOperationException {
        List<MethodHandle> writers = new ArrayList<>();
        for (RecordComponent component : type.getRecordComponents()) {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            MethodHandle get = LOOKUP.unreflect(accessor).asType(methodType(component.getType(), Object.class));
            MethodHandle write = named(component, write(bindings.get(writers.size()), component.getType()));
            writers.add(MethodHandles.filterArguments(write, 0, get));
        }
        return inOrder(writers);
    }

    /** Halving keeps the calls shallow enough to be inlined, however wide the record. */
    private static MethodHandle inOrder(List<MethodHandle> writers) {
        if (writers.isEmpty()) {
            return MethodHandles.empty(methodType(void.class, Object.class, DerWriter.class));
        }
        int half = writers.size() / 2;
        if (half == 0) {
            return writers.get(0);
        }
        return MethodHandles.foldArguments(
                inOrder(writers.subList(half, writers.size())), inOrder(writers.subList(0, half)));
    }

    private static MethodHandle read(Binding binding, Class<?> type) throws ReflectiveOperationException {
        Class<?> carrier = carrier(binding, type);
        MethodHandle read = LOOKUP.bind(
                binding, carrier == Object.class ? "read" : "readPrimitive", methodType(carrier, DerReader.class));
        // Narrowing loses nothing here: the binding has checked the range.
        return MethodHandles.explicitCastArguments(read, methodType(type, DerReader.class));
    }

    private static MethodHandle write(Binding binding, Class<?> type) throws ReflectiveOperationException {
        Class<?> carrier = carrier(binding, type);
        MethodHandle write = LOOKUP.bind(
                binding,
                carrier == Object.class ? "write" : "writePrimitive",
                methodType(void.class, carrier, DerWriter.class));
        if (!type.isPrimitive()) {
            MethodHandle nonNull = LOOKUP.findStatic(Fault.class, "nonNull", methodType(Object.class, Object.class));
            write = MethodHandles.filterArguments(write, 0, nonNull);
        }
        return write.asType(methodType(void.class, type, DerWriter.class));
    }

    /** Returns the type in which {@code binding} passes a component of this type. */
    private static Class<?> carrier(Binding binding, Class<?> type) {
        if (!type.isPrimitive()) {
            return Object.class;
        }
        if (binding instanceof IntegerBinding) {
            return long.class;
        }
        return binding instanceof RealBinding ? double.class : Object.class;
    }

    /** Adds the component's name to the path of whatever {@code target} throws. */
    private static MethodHandle named(RecordComponent component, MethodHandle target)
            throws ReflectiveOperationException {
        MethodHandle under =
                LOOKUP.findStatic(Fault.class, "under", methodType(Fault.class, String.class, RuntimeException.class));
        MethodHandle rethrow = MethodHandles.filterReturnValue(
                under.bindTo("." + component.getName()),
                MethodHandles.throwException(target.type().returnType(), Fault.class));
        return MethodHandles.catchException(target, RuntimeException.class, rethrow);
    }
}
