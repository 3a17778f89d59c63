package io.tightbeam.apsl.internal.compile;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.Argument;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.CodecDef;
import io.tightbeam.apsl.internal.model.CodecUse;
import io.tightbeam.apsl.internal.model.Expr;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.syntax.Position;
import java.math.BigInteger;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks that a field's codec fits its type, that the reader can tell where it ends, and that its size has a bound. */
final class CodecCheck {
    private CodecCheck() {}

    /** Checks the type of a field, and returns whether it reads all the input there is. */
    static boolean check(TypeUse type) {
        return check(type, false);
    }

    private static boolean check(TypeUse type, boolean bounded) {
        requireFit(type);
        CodecUse codec = type.codec();
        if (codec.def() instanceof BasicCodec basic) {
            for (String name : basic.required()) {
                require(
                        codec.arguments().containsKey(name),
                        codec.at(),
                        basic.label() + " lacks an argument; expected " + name + "=...");
            }
        }
        if (type.isCodedBy(BasicCodec.DOUBLE_CODEC)) {
            check(type.inner(), bounded);
            return check(type.outer(), true);
        }
        if (type.def() instanceof TypeDef.Backed) {
            TypeUse backing = type.backing();
            return check(
                    new TypeUse(backing.def(), backing.arguments(), codec, backing.names(), type.at()),
                    bounded || type.def() instanceof TypeDef.EnumDef);
        }
        if (type.def() instanceof BasicType basic && !bounded) {
            requireBounds(basic, type);
        }
        return codec.def() instanceof BasicCodec basic && checkParts(basic, type);
    }

    static void requireFit(TypeUse type) {
        CodecDef codec = type.codec().def();
        String subject = subjectOf(type);
        if (codec != BasicCodec.DOUBLE_CODEC && !codec.subject().equals(subject)) {
            List<String> fitting = Stream.of(BasicCodec.values())
                    .filter(other -> other.subject().equals(subject))
                    .map(BasicCodec::label)
                    .toList();
            throw type.codec()
                    .at()
                    .error(codec.label() + " cannot write " + type.names().get(0) + "; expected "
                            + Names.either(fitting));
        }
    }

    static String subjectOf(TypeUse type) {
        if (type.def() instanceof TypeDef.Backed) {
            return subjectOf(type.backing());
        } else if (type.def() instanceof TypeDef.Composite) {
            return type.def() instanceof TypeDef.UnionDef ? "union" : "record";
        }
        return type.def().label();
    }

    private static void requireBounds(BasicType basic, TypeUse type) {
        if (basic == BasicType.INTEGER) {
            boolean fixedWidth = type.codec().def() instanceof BasicCodec
                    && !Collections.disjoint(type.codec().arguments().keySet(), Set.of("length", "count"));
            require(
                    fixedWidth || has(type, "value") || (has(type, "min") && has(type, "max")),
                    type.at(),
                    "This Integer is unbounded; expected min and max, a value, or a codec of fixed width");
            requireOrder(type, "min", "max");
        } else if (basic != BasicType.BOOL && basic != BasicType.OPTIONAL) {
            String size = basic.size();
            require(
                    has(type, "value") || has(type, size) || has(type, "max_" + size),
                    type.at(),
                    "This " + basic.label() + " is unbounded; expected " + size + " or max_" + size);
            requireOrder(type, "min_" + size, "max_" + size);
        }
        if (has(type, "value")
                && type.arguments().values().stream()
                        .flatMap(Argument::expressions)
                        .allMatch(Expr.Literal.class::isInstance)) {
            Slot slot = new Slot(type, Map.of());
            Expressions.located(type.at(), () -> {
                Refinements.check(slot, requireNonNull(slot.argument("value")));
                return slot;
            });
        }
    }

    private static void requireOrder(TypeUse type, String min, String max) {
        if (constant(type.arguments().get(min)) instanceof BigInteger least
                && constant(type.arguments().get(max)) instanceof BigInteger most) {
            require(least.compareTo(most) <= 0, type.at(), "No value fits; expected " + min + " to be at most " + max);
        }
    }

    private static boolean checkParts(BasicCodec codec, TypeUse type) {
        TypeUse prefix = type.prefix();
        if (prefix != null) {
            requireClosed(prefix, true);
        }
        if (type.def() == BasicType.LIST) {
            requireClosed(type.content(), false);
        }
        requireDecodable(codec, type);
        return switch (codec) {
            case REMAINING_TEXT, REMAINING_BINARY, REMAINING_LIST -> true;
            case TEXT_INTEGER -> check(type.digits(), true);
            case OPTIONAL_CODEC, TRIAL_OPTIONAL -> check(type.content(), false);
            default ->
                type.def() instanceof TypeDef.Composite composite
                        && composite.outline().openEnded();
        };
    }

    private static void requireDecodable(BasicCodec codec, TypeUse type) {
        Map<String, Argument> settings = type.codec().arguments();
        Position at = type.at();
        switch (codec) {
            case FIXED_COUNT_TEXT, FIXED_LENGTH_BINARY, FIXED_COUNT_LIST -> {
                String size = ((BasicType) type.def()).size();
                require(
                        has(type, "value") || has(type, size),
                        at,
                        codec.label() + " cannot tell where this ends; expected " + size + "=... or another codec");
            }
            case TEXT_INTEGER ->
                require(
                        settings.containsKey("count") || settings.containsKey("text_codec"),
                        at,
                        "TextInteger cannot tell where this ends; expected count or text_codec");
            case LITTLE_ENDIAN ->
                require(
                        !(constant(settings.get("length")) instanceof BigInteger length) || length.intValue() % 8 == 0,
                        at,
                        "LittleEndian orders bytes; expected a length that 8 divides");
            case OPTIONAL_CODEC ->
                require(
                        has(type, "is_empty")
                                || (settings.containsKey("null_string")
                                        && !Bits.EMPTY.equals(constant(settings.get("null_string")))),
                        at,
                        "Nothing says whether this is present; expected is_empty, a null_string or TrialOptional");
            case UNION_CODEC ->
                require(has(type, "tag"), at, "Nothing says which option this is; expected tag=... or TagPrefixUnion");
            case TAG_PREFIX_UNION -> requireClosed(type.tag(), true);
            case TERMINATED_UNION_LIST -> {
                if (!(type.content().def() instanceof TypeDef.UnionDef union)) {
                    throw at.error("TerminatedUnionList cannot write this; expected a union as the element");
                }
                Object terminator = constant(settings.get("terminator"));
                if (terminator != null) {
                    Expressions.located(type.codec().at(), () -> union.tagged(terminator));
                }
            }
            default -> {}
        }
    }

    private static void requireClosed(TypeUse type, boolean bounded) {
        require(
                !check(type, bounded),
                type.at(),
                "This reads all that remains, though more must follow; expected a codec that tells where it ends");
    }

    private static boolean has(TypeUse type, String parameter) {
        return type.arguments().containsKey(parameter);
    }

    private static @Nullable Object constant(@Nullable Argument argument) {
        return argument instanceof Argument.Value value && value.expr() instanceof Expr.Literal literal
                ? literal.value()
                : null;
    }

    private static void require(boolean holds, Position at, String problem) {
        if (!holds) {
            throw at.error(problem);
        }
    }
}
