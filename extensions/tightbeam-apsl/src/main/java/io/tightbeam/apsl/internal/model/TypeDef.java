package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.TypePlugin;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.syntax.Position;
import java.util.List;
import java.util.Map;

/** A basic type or a declared one. Aliases are gone by now. */
public sealed interface TypeDef extends Definition permits BasicType, TypeDef.Composite, TypeDef.Backed {
    /** A type made of fields. */
    sealed interface Composite extends TypeDef {
        List<Field> fields();

        Outline outline();
    }

    /** A type whose values are some of another's, and which takes that one's codecs. */
    sealed interface Backed extends TypeDef {
        TypeUse backing();
    }

    /**
     * What is known of a composite as a whole.
     *
     * @param size how many fields a value may have at all depths
     * @param openEnded whether it reads all the input there is
     * @param conditions the comparisons that steer its fields, in terms of its fields and parameters
     */
    record Outline(int size, boolean openEnded, List<Expr> conditions) {}

    record RecordDef(String label, Map<String, Kind> parameters, List<Field> fields, Outline outline, Position at)
            implements Composite {}

    record UnionDef(String label, Map<String, Kind> parameters, TypeUse tag, List<Option> options, Outline outline)
            implements Composite {
        @Override
        public List<Field> fields() {
            return options.stream().map(Option::field).toList();
        }

        public Option tagged(Object value) {
            return options.stream()
                    .filter(option -> option.tag().equals(value))
                    .findFirst()
                    .orElseThrow(() -> Mismatch.expected(
                            "the tag "
                                    + Names.either(options.stream()
                                            .map(option -> Values.brief(option.tag()))
                                            .toList()),
                            value));
        }

        /** Returns the option of which {@code value} is an instance. */
        public Option chosenIn(Object value) {
            return options.stream()
                    .filter(option -> value instanceof Map<?, ?> map
                            && map.size() == 1
                            && map.containsKey(option.field().name()))
                    .findFirst()
                    .orElseThrow(() -> Mismatch.expected(
                            "just one of "
                                    + Names.either(
                                            fields().stream().map(Field::name).toList()),
                            value));
        }
    }

    record Option(Object tag, int weight, Field field) {}

    record EnumDef(String label, TypeUse backing, Map<String, Object> constants) implements Backed {
        private static final Map<String, Kind> PARAMETERS = Map.of("value", Kind.ANY);

        @Override
        public Map<String, Kind> parameters() {
            return PARAMETERS;
        }
    }

    record ExtensionDef(String label, Map<String, Kind> parameters, TypeUse backing, TypePlugin plugin)
            implements Backed {}
}
