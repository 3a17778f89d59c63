package io.tightbeam.der.internal;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.MessageShapeException;
import java.lang.reflect.Constructor;
import java.util.Objects;
import java.util.Set;

/** An application's codec, held to the promise that bad input is a {@link DerException} that quotes nothing. */
record CustomBinding(String name, Codec<Object> codec) implements Binding {
    @SuppressWarnings("unchecked")
    static Binding of(Codec<?> codec) {
        return new CustomBinding(codec.getClass().getSimpleName(), (Codec<Object>) codec);
    }

    /** Returns whether the class is a codec of exactly this type. */
    static boolean handles(Class<? extends Codec<?>> codecClass, JavaType type) {
        JavaType codec = JavaType.of(codecClass).as(Codec.class);
        return codec != null && covers(codec.argument(0), type);
    }

    /** A codec of {@code Id<?>} serves every {@code Id}. */
    private static boolean covers(JavaType handled, JavaType type) {
        if (handled.raw() != type.raw()) {
            return false;
        }
        for (int i = 0; i < handled.arguments().size(); i++) {
            if (handled.argument(i).raw() != Object.class && !covers(handled.argument(i), type.argument(i))) {
                return false;
            }
        }
        return true;
    }

    static Codec<?> instantiate(Class<? extends Codec<?>> codecClass, String path) {
        Codec<?> codec;
        Set<Integer> tags;
        try {
            Constructor<? extends Codec<?>> constructor = codecClass.getDeclaredConstructor();
            constructor.setAccessible(true);
            codec = constructor.newInstance();
            tags = Set.copyOf(codec.tags());
        } catch (ReflectiveOperationException | RuntimeException e) {
            MessageShapeException failure = new MessageShapeException(
                    path,
                    codecClass.getSimpleName() + " could not be created and asked for its tags",
                    "make it a top-level or static class with a working constructor that takes no arguments");
            failure.initCause(e);
            throw failure;
        }
        if (tags.isEmpty() || tags.stream().anyMatch(tag -> tag <= 0 || tag >= TagSet.TAGS)) {
            throw new MessageShapeException(
                    path,
                    codecClass.getSimpleName() + ".tags() is empty or holds something that is no tag",
                    "return the first octet of each encoding, such as Tags.SEQUENCE");
        }
        return codec;
    }

    @Override
    public Object read(DerReader in) {
        int start = in.position();
        try {
            return Objects.requireNonNull(codec.read(in), "A codec must not return null");
        } catch (DerException e) {
            throw e;
        } catch (RuntimeException e) {
            throw Fault.refused(name, e, in, start);
        }
    }

    @Override
    public void write(Object value, DerWriter out) {
        try {
            codec.write(value, out);
        } catch (RuntimeException e) {
            throw Fault.thrownBy(name, e);
        }
    }
}
