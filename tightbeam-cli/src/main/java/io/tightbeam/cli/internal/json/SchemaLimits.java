package io.tightbeam.cli.internal.json;

import io.tightbeam.command.CliException;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import io.tightbeam.der.internal.Shapes;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Refuses a schema that would make its reader loop, overflow or crash. One that is merely false cannot be told. */
final class SchemaLimits {
    static final int MAX_CHOICE_DEPTH = 16;

    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_NAME = 255;
    private static final int MAX_FIELDS = 255;
    private static final int MAX_OCTET = 0xff;

    private final Schema schema;

    /** For each choice, how many choices lie one inside another from it with no tag between. */
    private final IdentityHashMap<Shape, Integer> depths = new IdentityHashMap<>();

    private SchemaLimits(Schema schema) {
        this.schema = schema;
    }

    static Schema decode(byte[] encoded) {
        require(encoded.length <= MAX_BYTES, "is larger than 1 MiB");
        Schema schema;
        try {
            schema = Codec.of(Schema.class).decode(encoded);
        } catch (DerException e) {
            throw new CliException("The server's schema is malformed, or newer than this version: " + e.reason());
        }
        SchemaLimits limits = new SchemaLimits(schema);
        limits.checkUse(schema.root());
        schema.definitions().values().forEach(limits::checkDefinition);
        schema.definitions().values().forEach(definition -> limits.depth(definition, 0));
        return schema;
    }

    private void checkDefinition(Shape shape) {
        if (shape instanceof Shape.Sequence sequence) {
            require(sequence.fields().size() <= MAX_FIELDS, "has a record of too many fields");
            checkNames(sequence.fields().stream().map(Shape.Field::name).toList());
            sequence.fields().forEach(field -> checkUse(field.shape()));
        } else if (shape instanceof Shape.Choice choice) {
            require(!choice.alternatives().isEmpty(), "has a choice of nothing");
            for (Shape.Alternative alternative : choice.alternatives()) {
                checkNames(List.of(alternative.name()));
                checkUse(alternative.shape());
            }
        } else if (shape instanceof Shape.Enumeration enumeration) {
            checkNames(
                    enumeration.constants().stream().map(Shape.Constant::name).toList());
        } else {
            require(
                    shape instanceof Shape.Opaque opaque
                            && !opaque.tags().isEmpty()
                            && opaque.tags().stream().allMatch(tag -> tag > 0 && tag <= MAX_OCTET),
                    "defines something that is no type");
        }
    }

    private void checkUse(Shape shape) {
        if (shape instanceof Shape.Int integer) {
            require(
                    List.of(Byte.SIZE, Short.SIZE, Integer.SIZE, Long.SIZE).contains(integer.bits()),
                    "has an integer of no known width");
        } else if (shape instanceof Shape.ListOf list) {
            checkUse(list.element());
        } else if (shape instanceof Shape.SetOf set) {
            checkUse(set.member());
        } else if (shape instanceof Shape.MapOf map) {
            checkUse(map.key());
            checkUse(map.value());
        } else if (shape instanceof Shape.Tagged tagged) {
            checkUse(tagged.inner());
            Shape inner = schema.resolve(tagged.inner());
            boolean oneTag = !(inner instanceof Shape.Choice)
                    && !(inner instanceof Shape.Opaque opaque && opaque.tags().size() > 1);
            require(
                    tagged.number() >= 0
                            && tagged.number() <= Shapes.MAX_TAG
                            && !(inner instanceof Shape.Tagged)
                            && (oneTag || !tagged.implicit()),
                    "has an impossible tag");
        } else if (shape instanceof Shape.Ref ref) {
            require(schema.definitions().containsKey(ref.name()), "refers to a type that it does not define");
        } else {
            require(shape instanceof Shape.Scalar, "defines a type where it should refer to one");
        }
    }

    /** A choice consumes no input, so only this bound stops a reader inside one. Distinct tags bound its width. */
    private int depth(Shape shape, int above) {
        if (!(schema.resolve(shape) instanceof Shape.Choice choice)) {
            return 0;
        }
        Integer known = depths.get(choice);
        require(above + (known == null ? 1 : known) <= MAX_CHOICE_DEPTH, "has choices that nest endlessly or too deep");
        if (known != null) {
            return known;
        }
        int deepest = 0;
        Set<Integer> tags = new HashSet<>();
        for (Shape.Alternative alternative : choice.alternatives()) {
            deepest = Math.max(deepest, depth(alternative.shape(), above + 1));
            require(schema.tags(alternative.shape()).stream().allMatch(tags::add), "has alternatives that start alike");
        }
        depths.put(choice, deepest + 1);
        return deepest + 1;
    }

    private static void checkNames(List<String> names) {
        require(names.stream().allMatch(name -> name.length() <= MAX_NAME), "has a name that is too long");
        require(Set.copyOf(names).size() == names.size(), "repeats a name");
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw new CliException("The server's schema cannot be used: it " + problem);
        }
    }
}
