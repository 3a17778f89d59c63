package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Joins the shapes of one schema to their Java classes. */
final class Binder {
    private final Shapes.Derived derived;
    private final Map<String, Binding> named = new HashMap<>();

    Binder(Shapes.Derived derived) {
        this.derived = derived;
    }

    Schema schema() {
        return derived.schema();
    }

    /** Returns the class of a definition, given a reference to it that may be tagged. */
    Class<?> classOf(Shape shape) {
        return shape instanceof Shape.Tagged tagged
                ? classOf(tagged.inner())
                : derived.origin(((Shape.Ref) shape).name()).type();
    }

    int footprint(Shape shape) {
        return Footprint.ofLeaf(shape, schema());
    }

    Binding bind(Shape shape) {
        if (shape instanceof Shape.Scalar scalar) {
            return Scalars.of(scalar);
        }
        if (shape instanceof Shape.Int integer) {
            return IntegerBinding.of(integer);
        }
        if (shape instanceof Shape.ListOf list) {
            return new CollectionBindings.OfList(bind(list.element()), footprint(list.element()));
        }
        if (shape instanceof Shape.SetOf set) {
            return new CollectionBindings.OfSet(bind(set.member()), footprint(set.member()));
        }
        if (shape instanceof Shape.MapOf map) {
            return new CollectionBindings.OfMap(
                    bind(map.key()), bind(map.value()), footprint(map.key()) + footprint(map.value()));
        }
        if (shape instanceof Shape.Tagged tagged) {
            return tagged.implicit()
                    ? new Implicit(schema().tag(tagged), schema().tag(tagged.inner()), bind(tagged.inner()))
                    : new Explicit(schema().tag(tagged), bind(tagged.inner()));
        }
        Shape.Ref ref = (Shape.Ref) shape;
        Binding binding = named.get(ref.name());
        if (binding == null) {
            Recursion recursion = new Recursion();
            named.put(ref.name(), recursion);
            binding = define(schema().resolve(ref), derived.origin(ref.name()));
            recursion.target = binding;
            named.put(ref.name(), binding);
        }
        return binding;
    }

    private Binding define(Shape definition, Origin origin) {
        if (definition instanceof Shape.Sequence sequence) {
            return RecordBinding.of(sequence, origin, this);
        }
        if (definition instanceof Shape.Choice choice) {
            return ChoiceBinding.of(choice, origin.type(), this);
        }
        if (definition instanceof Shape.Enumeration enumeration) {
            return EnumBinding.of(enumeration, origin.type());
        }
        return CustomBinding.of(Objects.requireNonNull(origin.codec()));
    }

    private record Explicit(int tag, Binding inner) implements Binding {
        @Override
        public Object read(DerReader in) {
            int outer = in.enter(tag);
            Object value = inner.read(in);
            in.exit(outer);
            return value;
        }

        @Override
        public void write(Object value, DerWriter out) {
            int wrapper = out.begin(tag);
            inner.write(value, out);
            out.end(wrapper);
        }
    }

    private record Implicit(int tag, int original, Binding inner) implements Binding {
        @Override
        public Object read(DerReader in) {
            in.retag(tag, original);
            return inner.read(in);
        }

        @Override
        public void write(Object value, DerWriter out) {
            int start = out.size();
            inner.write(value, out);
            out.retag(start, tag);
        }
    }

    /** Stands in for a definition inside itself. The final field of {@link DerivedCodec} publishes it safely. */
    private static final class Recursion implements Binding {
        private @Nullable Binding target;

        @Override
        public Object read(DerReader in) {
            return Objects.requireNonNull(target).read(in);
        }

        @Override
        public void write(Object value, DerWriter out) {
            Objects.requireNonNull(target).write(value, out);
        }
    }
}
