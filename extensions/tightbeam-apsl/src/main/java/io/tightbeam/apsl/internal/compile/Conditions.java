package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.internal.model.Argument;
import io.tightbeam.apsl.internal.model.Expr;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import java.util.List;
import java.util.stream.Stream;

/** Finds the comparisons on which fields depend, so that a generator can look ahead to them. */
final class Conditions {
    private static final int MAX_CONDITIONS = 256;
    private static final int MAX_PARTS = 200;

    private Conditions() {}

    static List<Expr> of(List<Field> fields) {
        return fields.stream()
                .map(Field::type)
                .flatMap(type -> Stream.concat(type.expressions().flatMap(Expr::parts), inside(type.core())))
                .filter(part -> part instanceof Expr.Binary binary && binary.isComparison())
                .filter(condition ->
                        !condition.names().isEmpty() && condition.parts().count() <= MAX_PARTS)
                .distinct()
                .limit(MAX_CONDITIONS)
                .toList();
    }

    /** What a declared type asks of its parameters, it asks of the arguments given for them. */
    private static Stream<Expr> inside(TypeUse type) {
        if (!(type.def() instanceof TypeDef.Composite def)) {
            return Stream.empty();
        }
        Stream<Expr> tags = def instanceof TypeDef.UnionDef union
                ? union.options().stream()
                        .map(option -> new Expr.Binary("==", new Expr.Name("tag"), new Expr.Literal(option.tag())))
                : Stream.empty();
        return Stream.concat(def.outline().conditions().stream(), tags)
                .filter(condition -> type.arguments().keySet().containsAll(condition.names()))
                .map(condition -> condition.replace(part -> part instanceof Expr.Name name
                                && type.arguments().get(name.name()) instanceof Argument.Value given
                        ? given.expr()
                        : null));
    }
}
