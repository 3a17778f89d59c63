package io.tightbeam.cli.internal.json;

import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Describes the JSON that a schema takes. Each type is told once, so recursion and sharing cost nothing. */
final class Outline {
    private static final Pattern QUALIFIER = Pattern.compile("[^<>, .$]*+[.$]");
    private static final int MAX_NAME = 120;

    private final Schema schema;
    private final Map<String, String> names = new HashMap<>();
    private final Map<String, Integer> uses = new HashMap<>();
    private final Deque<Shape.Ref> pending = new ArrayDeque<>();

    Outline(Schema schema) {
        this.schema = schema;
    }

    void print(Consumer<String> lines) {
        if (schema.root() instanceof Shape.Ref root) {
            name(root);
            pending.clear();
        }
        lines.accept(describe(schema.resolve(schema.root())));
        while (!pending.isEmpty()) {
            Shape.Ref next = pending.remove();
            lines.accept(name(next) + " = " + describe(schema.resolve(next)));
        }
    }

    private String describe(Shape shape) {
        if (shape instanceof Shape.Sequence sequence) {
            return sequence.fields().stream()
                    .map(field -> "\"" + field.name() + (field.optional() ? "\"?: " : "\": ") + describe(field.shape()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        if (shape instanceof Shape.Choice choice) {
            return choice.alternatives().stream()
                    .map(each -> "{\"" + each.name() + "\": " + describe(each.shape()) + "}")
                    .collect(Collectors.joining(" | "));
        }
        if (shape instanceof Shape.Enumeration enumeration) {
            return enumeration.constants().stream()
                    .map(each -> "\"" + each.name() + "\"")
                    .collect(Collectors.joining(" | "));
        }
        if (shape instanceof Shape.ListOf list) {
            return "[" + describe(list.element()) + "]";
        }
        if (shape instanceof Shape.SetOf set) {
            return "[distinct " + describe(set.member()) + "]";
        }
        if (shape instanceof Shape.MapOf map) {
            return "{<" + describe(map.key()) + ">: " + describe(map.value()) + "}";
        }
        if (shape instanceof Shape.Tagged tagged) {
            return describe(tagged.inner());
        }
        if (schema.resolve(shape) instanceof Shape.Opaque opaque) {
            return Leaves.isText(opaque) ? "string" : "der-hex";
        }
        if (shape instanceof Shape.Ref ref) {
            return name(ref);
        }
        if (shape instanceof Shape.Int integer) {
            return (integer.signed() ? "int" : "uint") + integer.bits();
        }
        return switch ((Shape.Scalar) shape) {
            case OCTETS, INTEGER_SEQUENCE -> "hex";
            case BIG_INTEGER -> "integer";
            default -> shape.toString().toLowerCase(Locale.ROOT);
        };
    }

    private String name(Shape.Ref ref) {
        return names.computeIfAbsent(ref.name(), full -> {
            pending.add(ref);
            String simple = QUALIFIER
                    .matcher(full.substring(0, Math.min(full.length(), 4 * MAX_NAME)))
                    .replaceAll("");
            String brief = simple.substring(0, Math.min(simple.length(), MAX_NAME));
            int use = uses.merge(brief, 1, Integer::sum);
            return use == 1 ? brief : brief + "#" + use;
        });
    }
}
