package io.tightbeam.apsl.internal.model;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression. Its operands are checked when it is evaluated, and a misfit throws {@link Mismatch}. */
public sealed interface Expr {
    Object evaluate(Map<String, Object> scope);

    List<Expr> operands();

    /** Returns this with {@code change} applied to each operand. */
    Expr map(UnaryOperator<Expr> change);

    /** This expression and all within it. */
    default Stream<Expr> parts() {
        return Stream.concat(Stream.of(this), operands().stream().flatMap(Expr::parts));
    }

    default Set<String> names() {
        return parts().filter(Name.class::isInstance)
                .map(part -> ((Name) part).name())
                .collect(Collectors.toSet());
    }

    /** Replaces each outermost part for which {@code replacement} has something. */
    default Expr replace(Function<Expr, @Nullable Expr> replacement) {
        Expr replaced = replacement.apply(this);
        return replaced != null ? replaced : map(operand -> operand.replace(replacement));
    }

    sealed interface Leaf extends Expr {
        @Override
        default List<Expr> operands() {
            return List.of();
        }

        @Override
        default Expr map(UnaryOperator<Expr> change) {
            return this;
        }
    }

    record Literal(Object value) implements Leaf {
        @Override
        public Object evaluate(Map<String, Object> scope) {
            return value;
        }
    }

    /** A parameter or an earlier field. A parameter that was not given is null. */
    record Name(String name) implements Leaf {
        @Override
        public Object evaluate(Map<String, Object> scope) {
            return scope.getOrDefault(name, Values.NULL);
        }
    }

    record Member(Expr owner, String name) implements Expr {
        @Override
        public Object evaluate(Map<String, Object> scope) {
            Object fields = owner.evaluate(scope);
            return Values.isNull(fields)
                    ? fields
                    : Values.ofJava(
                            Values.as(Map.class, "a record or a union", fields).get(name));
        }

        @Override
        public List<Expr> operands() {
            return List.of(owner);
        }

        @Override
        public Expr map(UnaryOperator<Expr> change) {
            return new Member(change.apply(owner), name);
        }
    }

    record Binary(String operator, Expr left, Expr right) implements Expr {
        @Override
        public Object evaluate(Map<String, Object> scope) {
            Object first = left.evaluate(scope);
            return switch (operator) {
                case "and" -> Values.bool(first) && Values.bool(right.evaluate(scope));
                case "or" -> Values.bool(first) || Values.bool(right.evaluate(scope));
                default -> Operators.apply(operator, first, right.evaluate(scope));
            };
        }

        public boolean isComparison() {
            return Set.of("==", "!=", "<", "<=", ">", ">=").contains(operator);
        }

        @Override
        public List<Expr> operands() {
            return List.of(left, right);
        }

        @Override
        public Expr map(UnaryOperator<Expr> change) {
            return new Binary(operator, change.apply(left), change.apply(right));
        }
    }

    record Conditional(Expr condition, Expr then, Expr otherwise) implements Expr {
        @Override
        public Object evaluate(Map<String, Object> scope) {
            return (Values.bool(condition.evaluate(scope)) ? then : otherwise).evaluate(scope);
        }

        @Override
        public List<Expr> operands() {
            return List.of(condition, then, otherwise);
        }

        @Override
        public Expr map(UnaryOperator<Expr> change) {
            return new Conditional(change.apply(condition), change.apply(then), change.apply(otherwise));
        }
    }
}
