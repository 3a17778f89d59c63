package io.tightbeam.der.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tags;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** The shape of a message type, with the definitions that its references name. */
@Extensible
public record Schema(Shape root, Map<String, Shape> definitions) {
    private static final int CONSTRUCTED = 0x20;

    /** Returns the definition that {@code shape} refers to, or {@code shape} itself if it is no reference. */
    public Shape resolve(Shape shape) {
        return shape instanceof Shape.Ref ref ? Objects.requireNonNull(definitions.get(ref.name())) : shape;
    }

    /** Returns every tag that a value of this shape can start with. */
    public Set<Integer> tags(Shape shape) {
        Shape resolved = resolve(shape);
        if (resolved instanceof Shape.Opaque opaque) {
            return opaque.tags();
        }
        if (resolved instanceof Shape.Choice choice) {
            return choice.alternatives().stream()
                    .flatMap(alternative -> tags(alternative.shape()).stream())
                    .collect(Collectors.toUnmodifiableSet());
        }
        return Set.of(tag(resolved));
    }

    /** Returns the tag of a shape that has only one. */
    public int tag(Shape shape) {
        Shape resolved = resolve(shape);
        if (resolved instanceof Shape.Scalar scalar) {
            return scalar.tag;
        }
        if (resolved instanceof Shape.Tagged tagged) {
            boolean primitive = tagged.implicit() && (tag(tagged.inner()) & CONSTRUCTED) == 0;
            return primitive ? Tags.implicit(tagged.number()) : Tags.explicit(tagged.number());
        }
        if (resolved instanceof Shape.Int) {
            return Tags.INTEGER;
        }
        if (resolved instanceof Shape.Enumeration) {
            return Tags.ENUMERATED;
        }
        if (resolved instanceof Shape.SetOf || resolved instanceof Shape.MapOf) {
            return Tags.SET;
        }
        if (resolved instanceof Shape.Sequence || resolved instanceof Shape.ListOf) {
            return Tags.SEQUENCE;
        }
        return tags(resolved).iterator().next();
    }
}
