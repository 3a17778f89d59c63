package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.internal.model.Argument;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.CodecUse;
import io.tightbeam.apsl.internal.model.Definition;
import io.tightbeam.apsl.internal.model.Expr;
import io.tightbeam.apsl.internal.model.Kind;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.syntax.AmslParser;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.syntax.Position;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.antlr.v4.runtime.Token;

/**
 * Compiles the mention of a type or a codec with its arguments. A scope maps each earlier field to its type, and each
 * parameter to nothing.
 */
final class Uses {
    private final AmslCompiler module;
    private final Expressions expressions;

    Uses(AmslCompiler module) {
        this.module = module;
        this.expressions = new Expressions(module);
    }

    TypeUse named(Token name) {
        if (!(module.find(name.getText(), "type", Position.of(name)) instanceof TypeUse type)) {
            throw Position.of(name).error("Expected a type but found the codec " + name.getText());
        }
        return module.withDefault(name.getText(), type);
    }

    TypeUse type(AmslParser.UseContext use, Map<String, Optional<TypeUse>> scope) {
        TypeUse base = named(use.getStart());
        TypeUse type = new TypeUse(
                base.def(),
                arguments(base.def(), base.arguments(), use, scope),
                base.coding(),
                base.names(),
                Position.of(use.getStart()));
        if (type.def() instanceof TypeDef.EnumDef def) {
            requireAmong(type, "value", def.constants().values());
        } else if (type.def() instanceof TypeDef.UnionDef def) {
            requireAmong(
                    type, "tag", def.options().stream().map(TypeDef.Option::tag).toList());
        }
        return type;
    }

    private static void requireAmong(TypeUse type, String parameter, Collection<Object> allowed) {
        if (type.arguments().get(parameter) instanceof Argument.Value given
                && given.expr() instanceof Expr.Literal literal
                && !allowed.contains(literal.value())) {
            throw given.at()
                    .error("Expected "
                            + Names.either(allowed.stream().map(Values::brief).toList()) + " but found "
                            + Values.brief(literal.value()));
        }
    }

    CodecUse codec(AmslParser.UseContext use, Map<String, Optional<TypeUse>> scope) {
        Position at = Position.of(use.getStart());
        if (!(module.find(use.NAME().getText(), "codec", at) instanceof CodecUse base)) {
            throw at.error("Expected a codec but found the type " + use.NAME().getText());
        }
        return new CodecUse(base.def(), arguments(base.def(), base.arguments(), use, scope), at);
    }

    Object constant(AmslParser.ExpressionContext expression) {
        return expressions.compile(expression, Map.of()).evaluate(Map.of());
    }

    private Map<String, Argument> arguments(
            Definition def,
            Map<String, Argument> inherited,
            AmslParser.UseContext use,
            Map<String, Optional<TypeUse>> scope) {
        Map<String, Argument> arguments = new LinkedHashMap<>(inherited);
        Set<String> given = new HashSet<>();
        for (AmslParser.ArgumentContext argument : use.argument()) {
            String written = argument.id().getText();
            String name = def == BasicCodec.LENGTH_PREFIX_BINARY && written.equals("length_multiplier")
                    ? "length_factor"
                    : written;
            Position at = Position.of(argument.getStart());
            Kind kind = def.parameters().get(name);
            if (kind == null) {
                throw at.unknown(
                        "parameter of " + def.label(), name, def.parameters().keySet());
            }
            if (!given.add(name)) {
                throw at.error("'" + name + "' is given twice; expected it once");
            }
            Argument compiled = argument(kind, argument, scope);
            if (compiled instanceof Argument.Value value && value.expr().equals(new Expr.Literal(Values.NULL))) {
                arguments.remove(name);
            } else {
                arguments.put(name, compiled);
            }
        }
        return arguments;
    }

    private Argument argument(Kind kind, AmslParser.ArgumentContext argument, Map<String, Optional<TypeUse>> scope) {
        AmslParser.UseContext use = argument.use();
        if (use != null) {
            return switch (kind) {
                case TYPE -> type(use, scope);
                case CODEC -> codec(use, scope);
                default ->
                    throw Position.of(use.getStart())
                            .error("Expected an expression but found the name "
                                    + use.NAME().getText());
            };
        }
        Position at = Position.of(argument.expression().getStart());
        Expr expr = expressions.compile(argument.expression(), scope);
        if (kind == Kind.TYPE || kind == Kind.CODEC) {
            throw at.error("Expected a " + kind.name().toLowerCase(Locale.ROOT) + " but found an expression");
        }
        checkOutcomes(kind, expr, at);
        return new Argument.Value(expr, at);
    }

    private static void checkOutcomes(Kind kind, Expr expr, Position at) {
        if (expr instanceof Expr.Conditional choice) {
            checkOutcomes(kind, choice.then(), at);
            checkOutcomes(kind, choice.otherwise(), at);
        } else if (expr instanceof Expr.Literal literal && !Values.isNull(literal.value())) {
            Expressions.located(at, () -> kind.convert(literal.value()));
        }
    }
}
