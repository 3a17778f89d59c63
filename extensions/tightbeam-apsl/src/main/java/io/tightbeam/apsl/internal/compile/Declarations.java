package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.CodecPlugin;
import io.tightbeam.apsl.TypePlugin;
import io.tightbeam.apsl.internal.model.Argument;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.CodecDef;
import io.tightbeam.apsl.internal.model.CodecUse;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Kind;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.syntax.AmslParser;
import io.tightbeam.apsl.internal.syntax.Literals;
import io.tightbeam.apsl.internal.syntax.Position;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Compiles one declaration. */
final class Declarations {
    private static final int MAX_FIELDS = 100_000;
    private static final int MAX_WEIGHT = 1_000_000;
    private static final Set<TypeDef> SCALARS =
            Set.of(BasicType.BOOL, BasicType.INTEGER, BasicType.TEXT, BasicType.BINARY);

    private final Uses uses;
    private final Loader loader;
    private final Map<String, Optional<TypeUse>> scope = new LinkedHashMap<>();

    Declarations(Uses uses, Loader loader) {
        this.uses = uses;
        this.loader = loader;
    }

    Argument compile(AmslParser.DeclarationContext declaration) {
        Token token = AmslCompiler.nameOf(declaration);
        String name = token.getText();
        Position at = Position.of(token);
        if (declaration instanceof AmslParser.RecordContext record) {
            return TypeUse.of(record(name, parameters(record.parameters()), record.field(), at), at);
        } else if (declaration instanceof AmslParser.MessageContext message) {
            return TypeUse.of(message(name, message, at), at);
        } else if (declaration instanceof AmslParser.UnionContext union) {
            return TypeUse.of(union(name, union, at), at);
        } else if (declaration instanceof AmslParser.EnumerationContext enumeration) {
            return TypeUse.of(enumeration(name, enumeration), at);
        } else if (declaration instanceof AmslParser.TypeAliasContext alias) {
            TypeUse type = uses.type(alias.use(), Map.of());
            return new TypeUse(
                    type.def(),
                    type.arguments(),
                    type.coding(),
                    Stream.concat(Stream.of(name), type.names().stream()).toList(),
                    at);
        } else if (declaration instanceof AmslParser.CodecAliasContext alias) {
            return uses.codec(alias.use(), Map.of());
        }
        AmslParser.ExtensionContext extension = (AmslParser.ExtensionContext) declaration;
        Map<String, Kind> parameters = parameters(extension.parameters());
        TypeUse subject = scalar(extension.use());
        if (extension.kind.getText().equals("type")) {
            return TypeUse.of(
                    new TypeDef.ExtensionDef(name, parameters, subject, loader.plugin(TypePlugin.class, token)), at);
        }
        return new CodecUse(
                new CodecDef.Plugged(
                        name, parameters, CodecCheck.subjectOf(subject), loader.plugin(CodecPlugin.class, token)),
                Map.of(),
                at);
    }

    private Map<String, Kind> parameters(AmslParser.@Nullable ParametersContext parameters) {
        if (parameters != null) {
            parameters.id().forEach(id -> scope.put(fresh(id, scope.keySet()), Optional.empty()));
        }
        return Kind.any(scope.keySet());
    }

    private static String fresh(AmslParser.IdContext id, Set<String> taken) {
        if (taken.contains(id.getText())) {
            throw Position.of(id.getStart()).error("'" + id.getText() + "' is declared twice; expected a new name");
        }
        return id.getText();
    }

    private TypeDef.RecordDef message(String name, AmslParser.MessageContext message, Position at) {
        if (message.field().isEmpty()) {
            throw at.error(name + " would have no bytes; expected a field");
        }
        TypeDef.RecordDef def = record(name, Map.of(), message.field(), at);
        if (def.outline().openEnded()) {
            throw at.error("Nothing says where " + name
                    + " ends; expected a Remaining codec only inside a DoubleCodec that gives the length");
        }
        return def;
    }

    private TypeDef.RecordDef record(
            String name, Map<String, Kind> parameters, List<AmslParser.FieldContext> declared, Position at) {
        List<Field> fields = new ArrayList<>();
        boolean openEnded = false;
        for (AmslParser.FieldContext context : declared) {
            if (openEnded) {
                throw Position.of(context.getStart())
                        .error("The field before this one reads all that remains; expected 'end'");
            }
            Field field = field(context, scope.keySet());
            openEnded = CodecCheck.check(field.type());
            scope.put(field.name(), Optional.of(field.type()));
            fields.add(field);
        }
        return new TypeDef.RecordDef(name, parameters, List.copyOf(fields), outline(fields, openEnded, at), at);
    }

    private Field field(AmslParser.FieldContext field, Set<String> taken) {
        String name = fresh(field.id(), taken);
        TypeUse type = uses.type(field.type, scope).as(field.codec == null ? null : uses.codec(field.codec, scope));
        if (field.strict != null && !isScalar(type)) {
            throw Position.of(field.strict)
                    .error("Expected 'strict' only on a Bool, an Integer, a Text, a Binary or an enum");
        }
        return new Field(name, type, field.strict != null);
    }

    private TypeDef.UnionDef union(String name, AmslParser.UnionContext union, Position at) {
        Map<String, Kind> parameters = new HashMap<>(parameters(union.parameters()));
        parameters.put("tag", Kind.ANY);
        TypeUse tagType = scalar(union.use());
        List<TypeDef.Option> options = new ArrayList<>();
        Set<Object> tags = new HashSet<>();
        Set<String> names = new HashSet<>();
        boolean openEnded = false;
        for (AmslParser.OptionContext option : union.option()) {
            Object tag = distinctConstant(option.expression(), tagType, tags);
            Field field = field(option.field(), names);
            names.add(field.name());
            openEnded |= CodecCheck.check(field.type());
            options.add(new TypeDef.Option(
                    tag,
                    option.INT() == null
                            ? field.type().size()
                            : weight(option.INT().getSymbol()),
                    field));
        }
        List<Field> fields = options.stream().map(TypeDef.Option::field).toList();
        return new TypeDef.UnionDef(
                name, Map.copyOf(parameters), tagType, List.copyOf(options), outline(fields, openEnded, at));
    }

    private static int weight(Token token) {
        BigInteger weight = Literals.integer(token);
        if (weight.compareTo(BigInteger.valueOf(MAX_WEIGHT)) > 0) {
            throw Position.of(token).error("Expected a weight of at most " + MAX_WEIGHT + " but found " + weight);
        }
        return weight.intValue();
    }

    private TypeDef.EnumDef enumeration(String name, AmslParser.EnumerationContext enumeration) {
        TypeUse backing = scalar(enumeration.use());
        Map<String, Object> constants = new LinkedHashMap<>();
        Set<Object> values = new HashSet<>();
        for (AmslParser.ConstantContext constant : enumeration.constant()) {
            constants.put(
                    fresh(constant.id(), constants.keySet()), distinctConstant(constant.expression(), backing, values));
        }
        return new TypeDef.EnumDef(name, backing, Collections.unmodifiableMap(constants));
    }

    private Object distinctConstant(AmslParser.ExpressionContext expression, TypeUse type, Set<Object> taken) {
        Position at = Position.of(expression.getStart());
        Object value = uses.constant(expression);
        if (!taken.add(value)) {
            throw at.error(Values.brief(value) + " is in use already; expected another value");
        }
        return Expressions.located(at, () -> {
            Refinements.check(new Slot(type, Map.of()), value);
            return value;
        });
    }

    private TypeUse scalar(AmslParser.UseContext use) {
        TypeUse type = uses.type(use, Map.of());
        if (!isScalar(type)) {
            throw type.at()
                    .error("Expected Bool, Integer, Text, Binary or an enum but found "
                            + type.names().get(0));
        }
        return type;
    }

    private static boolean isScalar(TypeUse type) {
        return type.def() instanceof TypeDef.Backed
                || (type.def() instanceof BasicType && SCALARS.contains(type.def()));
    }

    private static TypeDef.Outline outline(List<Field> fields, boolean openEnded, Position at) {
        long size = 1 + fields.stream().mapToLong(field -> field.type().size()).sum();
        if (size > MAX_FIELDS) {
            throw at.error("This type unfolds to " + size + " fields; expected at most " + MAX_FIELDS);
        }
        return new TypeDef.Outline((int) size, openEnded, Conditions.of(fields));
    }
}
