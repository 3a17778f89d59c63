package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.internal.model.Expr;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.regex.Language;
import io.tightbeam.apsl.internal.regex.Regex;
import io.tightbeam.apsl.internal.syntax.AmslParser;
import io.tightbeam.apsl.internal.syntax.Literals;
import io.tightbeam.apsl.internal.syntax.Position;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.antlr.v4.runtime.Token;

/** Compiles expressions. Constant parts are worked out here, so that their mistakes show at once. */
final class Expressions {
    private static final int MAX_DEPTH = 200;

    private final AmslCompiler module;
    private int depth;

    Expressions(AmslCompiler module) {
        this.module = module;
    }

    Expr compile(AmslParser.ExpressionContext expression, Map<String, Optional<TypeUse>> scope) {
        Expr first = term(expression.term(0), scope);
        if (expression.expression() == null) {
            return first;
        }
        AmslParser.TermContext condition = expression.term(1);
        return folded(
                new Expr.Conditional(term(condition, scope), first, compile(expression.expression(), scope)),
                condition.getStart());
    }

    private Expr term(AmslParser.TermContext term, Map<String, Optional<TypeUse>> scope) {
        if (++depth > MAX_DEPTH) {
            throw Position.of(term.getStart())
                    .error("The expression is too long; expected at most " + MAX_DEPTH + " operators in a row");
        }
        Expr expr = operation(term, scope);
        depth--;
        return expr;
    }

    private Expr operation(AmslParser.TermContext term, Map<String, Optional<TypeUse>> scope) {
        if (term instanceof AmslParser.BinaryContext binary) {
            return folded(
                    new Expr.Binary(binary.op.getText(), term(binary.term(0), scope), term(binary.term(1), scope)),
                    binary.op);
        } else if (term instanceof AmslParser.UnaryContext unary) {
            Expr operand = term(unary.term(), scope);
            return folded(
                    unary.op.getText().equals("-")
                            ? new Expr.Binary("-", new Expr.Literal(BigInteger.ZERO), operand)
                            : new Expr.Conditional(operand, new Expr.Literal(false), new Expr.Literal(true)),
                    unary.op);
        } else if (term instanceof AmslParser.MemberContext member) {
            Expr.Member expr =
                    new Expr.Member(term(member.term(), scope), member.id().getText());
            Position at = Position.of(member.id().getStart());
            typeOf(expr.owner(), scope, at).ifPresent(owner -> fieldOf(owner, expr.name(), at));
            return folded(expr, member.id().getStart());
        } else if (term instanceof AmslParser.GroupContext group) {
            return compile(group.expression(), scope);
        } else if (term instanceof AmslParser.LiteralContext literal) {
            return new Expr.Literal(literal(literal.value));
        }
        String name = term.getText();
        return scope.containsKey(name)
                ? new Expr.Name(name)
                : new Expr.Literal(module.constant(name, Position.of(term.getStart()), scope.keySet()));
    }

    private static Optional<TypeUse> typeOf(Expr expr, Map<String, Optional<TypeUse>> scope, Position at) {
        if (expr instanceof Expr.Member member) {
            return typeOf(member.owner(), scope, at).map(owner -> fieldOf(owner, member.name(), at));
        }
        return expr instanceof Expr.Name name ? scope.getOrDefault(name.name(), Optional.empty()) : Optional.empty();
    }

    private static TypeUse fieldOf(TypeUse owner, String name, Position at) {
        List<Field> fields = owner.core().def() instanceof TypeDef.Composite composite ? composite.fields() : List.of();
        return fields.stream()
                .filter(field -> field.name().equals(name))
                .map(Field::type)
                .findFirst()
                .orElseThrow(() -> at.unknown(
                        "field of " + owner.names().get(0),
                        name,
                        fields.stream().map(Field::name).toList()));
    }

    private static Object literal(Token token) {
        return switch (token.getType()) {
            case AmslParser.INT -> Literals.integer(token);
            case AmslParser.TEXT -> Literals.text(token);
            case AmslParser.BITS -> Literals.bits(token);
            case AmslParser.REGEX -> regex(token);
            default -> token.getText().equals("null") ? Values.NULL : Boolean.valueOf(token.getText());
        };
    }

    private static Regex regex(Token token) {
        String text = token.getText();
        Regex regex = new Regex(text.substring(1, text.lastIndexOf('/')), text.endsWith("i"));
        try {
            Language.of(List.of(regex), List.of());
        } catch (IllegalArgumentException e) {
            throw Position.of(token).error(String.valueOf(e.getMessage()));
        }
        return regex;
    }

    private static Expr folded(Expr expr, Token token) {
        boolean constant = expr.operands().stream().allMatch(Expr.Literal.class::isInstance);
        return constant ? new Expr.Literal(located(Position.of(token), () -> expr.evaluate(Map.of()))) : expr;
    }

    /** Runs {@code work}, and reports a mismatch as a mistake in the file. */
    static <T> T located(Position at, Supplier<T> work) {
        try {
            return work.get();
        } catch (Mismatch e) {
            String problem = e.getMessage();
            throw at.error(Character.toUpperCase(problem.charAt(0)) + problem.substring(1));
        }
    }
}
