package io.tightbeam.der.internal;

import io.tightbeam.der.MessageShapeException;
import io.tightbeam.der.Tags;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Refuses a schema that a reader could misread. Runs once every definition is known, since they can be recursive. */
public final class SchemaChecks {
    private final Schema schema;

    private SchemaChecks(Schema schema) {
        this.schema = schema;
    }

    /** Throws {@link MessageShapeException} at a path that starts with what {@code paths} gives for a definition. */
    public static void check(Schema schema, UnaryOperator<String> paths) {
        SchemaChecks checks = new SchemaChecks(schema);
        schema.definitions().forEach((name, shape) -> {
            String path = paths.apply(name);
            if (shape instanceof Shape.Sequence sequence) {
                checks.checkFields(name, sequence, path);
                checks.checkGrowth(sequence, path);
            } else if (shape instanceof Shape.Choice choice) {
                checks.checkAlternatives(choice, path);
            }
        });
    }

    private void checkFields(String name, Shape.Sequence sequence, String path) {
        Map<Integer, String> mayBeAbsent = new HashMap<>();
        for (Shape.Field field : sequence.fields()) {
            String at = path + "." + field.name();
            checkImplicit(field.shape(), at);
            for (int tag : schema.tags(field.shape())) {
                String earlier = mayBeAbsent.put(tag, field.name());
                if (earlier != null && !earlier.equals(field.name())) {
                    throw new MessageShapeException(
                            path + "." + earlier,
                            "when it is absent, '" + field.name() + "' would be read in its place, as both start with "
                                    + Tags.name(tag),
                            "give it a @Tag with a number of its own");
                }
            }
            if (!field.optional()) {
                mayBeAbsent.clear();
                if (alwaysHolds(field.shape(), name, new HashSet<>())) {
                    throw new MessageShapeException(
                            at, "the record always contains itself, so no value ends", "make it an Optional or a List");
                }
            }
        }
    }

    private boolean alwaysHolds(Shape shape, String name, Set<String> visited) {
        if (shape instanceof Shape.Tagged tagged) {
            return alwaysHolds(tagged.inner(), name, visited);
        }
        if (!(shape instanceof Shape.Ref ref) || !visited.add(ref.name())) {
            return false;
        }
        return ref.name().equals(name)
                || (schema.resolve(ref) instanceof Shape.Sequence sequence
                        && sequence.fields().stream()
                                .anyMatch(field -> !field.optional() && alwaysHolds(field.shape(), name, visited)));
    }

    private void checkGrowth(Shape.Sequence sequence, String path) {
        for (Shape.Field field : sequence.optionalTail()) {
            if (sequence.extensible() && schema.resolve(field.shape()) instanceof Shape.Choice) {
                throw new MessageShapeException(
                        path + "." + field.name(),
                        "an alternative added later would be skipped as an unknown field of this @Extensible record",
                        "give the component a @Tag");
            }
        }
    }

    private void checkAlternatives(Shape.Choice choice, String path) {
        Map<Integer, String> taken = new HashMap<>();
        for (Shape.Alternative alternative : choice.alternatives()) {
            checkImplicit(alternative.shape(), path + "." + alternative.name());
            for (int tag : schema.tags(alternative.shape())) {
                String other = taken.put(tag, alternative.name());
                if (other != null) {
                    throw new MessageShapeException(
                            path,
                            "alternatives " + other + " and " + alternative.name() + " both start with "
                                    + Tags.name(tag),
                            "give each alternative a @Tag with a number of its own");
                }
            }
        }
    }

    private void checkImplicit(Shape shape, String path) {
        if (shape instanceof Shape.Tagged tagged
                && tagged.implicit()
                && (schema.resolve(tagged.inner()) instanceof Shape.Choice
                        || schema.tags(tagged.inner()).size() != 1)) {
            throw new MessageShapeException(
                    path, "an implicit tag would erase which alternative was chosen", "remove 'implicit = true'");
        }
    }
}
