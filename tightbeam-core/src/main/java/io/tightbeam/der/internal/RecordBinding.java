package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.MessageShapeException;
import io.tightbeam.der.Tags;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A record as a SEQUENCE of its components.
 *
 * @param reader {@code (DerReader)Object}: reads the components and calls the constructor
 * @param writer {@code (Object, DerWriter)void}: writes the components
 * @param tail the tags of the optional components at the end
 * @param footprint the memory of one instance with the leaves that it always has
 * @param blank the instance that all empty SEQUENCEs share, so that two bytes never cost a wide object
 */
record RecordBinding(
        String name,
        MethodHandle reader,
        MethodHandle writer,
        boolean extensible,
        TagSet tail,
        int footprint,
        AtomicReference<Object> blank)
        implements Binding {

    /** The JVM's limit of 255 argument slots, less those that method handles use themselves. */
    private static final int MAX_SLOTS = 250;

    static Binding of(Shape.Sequence sequence, Origin origin, Binder binder) {
        Class<?> type = origin.type();
        RecordComponent[] components = type.getRecordComponents();
        List<Binding> bindings = new ArrayList<>();
        int slots = 0;
        int leaves = 0;
        for (int i = 0; i < components.length; i++) {
            Shape.Field field = sequence.fields().get(i);
            Class<?> declared = components[i].getType();
            Binding binding = binder.bind(field.shape());
            if (field.optional()) {
                OptionalKind kind = Objects.requireNonNullElse(OptionalKind.of(declared), OptionalKind.OBJECT);
                binding = new Omissible(
                        kind,
                        TagSet.of(binder.schema().tags(field.shape())),
                        binding,
                        Footprint.OBJECT + binder.footprint(field.shape()));
            } else if (!declared.isPrimitive()) {
                leaves += binder.footprint(field.shape());
            }
            bindings.add(binding);
            slots += declared == long.class || declared == double.class ? 2 : 1;
        }
        if (slots > MAX_SLOTS) {
            throw new MessageShapeException(
                    origin.path(), type.getSimpleName() + " has too many components", "group some in a nested record");
        }
        TagSet tail = TagSet.of(sequence.optionalTail().stream()
                .flatMap(field -> binder.schema().tags(field.shape()).stream())
                .toList());
        try {
            return new RecordBinding(
                    type.getSimpleName(),
                    RecordHandles.reader(type, bindings),
                    RecordHandles.writer(type, bindings),
                    sequence.extensible(),
                    tail,
                    Footprint.OBJECT + slots * Footprint.REFERENCE + leaves,
                    new AtomicReference<>());
        } catch (ReflectiveOperationException | InaccessibleObjectException e) {
            MessageShapeException closed = new MessageShapeException(
                    origin.path(),
                    type.getSimpleName() + " is closed to reflection",
                    "add 'opens " + type.getPackageName() + "' to its module");
            closed.initCause(e);
            throw closed;
        }
    }

    @Override
    public Object read(DerReader in) {
        int start = in.position();
        int outer = in.enter(Tags.SEQUENCE);
        Object value = in.hasNext() ? construct(in, start) : readBlank(in, start);
        while (extensible && in.hasNext()) {
            // Skipping a field that we know would silently turn it into an absent one.
            if (tail.contains(in.peekTag())) {
                throw in.error("Field " + Tags.name(in.peekTag()) + " is repeated or out of order");
            }
            in.skip();
        }
        in.exit(outer);
        return value;
    }

    private Object construct(DerReader in, int start) {
        Footprint.add(footprint);
        try {
            return (Object) reader.invokeExact(in);
        } catch (Fault ofComponent) {
            throw ofComponent;
        } catch (Throwable e) {
            throw Fault.refused("The constructor of " + name, e, in, start);
        }
    }

    private Object readBlank(DerReader in, int start) {
        Object value = blank.get();
        if (value == null) {
            value = construct(in, start);
            if (isBlank(value)) {
                blank.set(value);
            }
        }
        return value;
    }

    /** A constructor may fill in what is absent, with the time for one, and then its result cannot be shared. */
    private boolean isBlank(Object value) {
        DerWriter probe = new DerWriter(0);
        try {
            writeComponents(value, probe);
            return probe.size() == 0;
        } catch (Fault unwritable) {
            return false;
        }
    }

    @Override
    public void write(Object value, DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        writeComponents(value, out);
        out.end(sequence);
    }

    private void writeComponents(Object value, DerWriter out) {
        try {
            writer.invokeExact(value, out);
        } catch (Fault ofComponent) {
            throw ofComponent;
        } catch (Throwable e) {
            throw Fault.thrownBy("An accessor of " + name, e);
        }
    }

    private record Omissible(OptionalKind kind, TagSet tags, Binding content, int footprint) implements Binding {
        @Override
        public Object read(DerReader in) {
            if (!in.hasNext() || !tags.contains(in.peekTag())) {
                return kind.wrap(null);
            }
            Footprint.add(footprint);
            return kind.wrap(content.read(in));
        }

        @Override
        public void write(Object value, DerWriter out) {
            Object present = OptionalKind.unwrap(value);
            if (present != null) {
                content.write(present, out);
            }
        }
    }
}
