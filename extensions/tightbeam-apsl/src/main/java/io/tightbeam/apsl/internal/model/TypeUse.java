package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.internal.regex.Regex;
import io.tightbeam.apsl.internal.syntax.Position;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A type with its arguments and its codec. The types of its parts derive from it, and share its scope.
 *
 * @param names the name that it was used by, and those of the aliases behind that
 */
public record TypeUse(
        TypeDef def,
        Map<String, Argument> arguments,
        @Nullable CodecUse coding,
        List<String> names,
        Position at) implements Argument {
    private static final Regex DIGITS = new Regex("-?[0-9A-Za-z]+", false);
    private static final int MAX_DIGITS = 1 << 14;

    public static TypeUse of(TypeDef def, Position at) {
        if (def instanceof TypeDef.Backed backed) {
            return new TypeUse(def, Map.of(), backed.backing().coding(), List.of(def.label()), at);
        }
        BasicCodec natural = BasicCodec.naturalFor(def);
        return new TypeUse(
                def, Map.of(), natural == null ? null : new CodecUse(natural, Map.of(), at), List.of(def.label()), at);
    }

    public CodecUse codec() {
        if (coding == null) {
            throw at.error(names.get(0) + " has no default codec; expected 'as' and one such as BigEndian(length=8)");
        }
        return coding;
    }

    public boolean isCodedBy(BasicCodec codec) {
        return coding != null && coding.def() == codec;
    }

    /** Returns this with another codec, if one is given. */
    public TypeUse as(@Nullable CodecUse other) {
        return other == null ? this : new TypeUse(def, arguments, other, names, at);
    }

    /** Of a DoubleCodec, the value as the first codec writes it. */
    public TypeUse inner() {
        return as(codec().codec("field"));
    }

    /** Of a DoubleCodec, the bits as the second codec writes them. */
    public TypeUse outer() {
        return of(BasicType.BINARY, at).as(codec().codec("additional"));
    }

    /** Returns this with the codec that meets the value first. */
    public TypeUse unstacked() {
        return isCodedBy(BasicCodec.DOUBLE_CODEC) ? inner().unstacked() : this;
    }

    public TypeUse backing() {
        return ((TypeDef.Backed) def).backing().as(coding);
    }

    public boolean isContainer() {
        return def == BasicType.OPTIONAL || def == BasicType.LIST;
    }

    /** The subject of an Optional, or the element of a List. */
    public TypeUse content() {
        String parameter = def == BasicType.LIST ? "element" : "subject";
        if (!(arguments.get(parameter) instanceof TypeUse content)) {
            throw at.error(def.label() + " lacks an argument; expected " + parameter + "=<type>");
        }
        return content.as(unstacked().codec().codec(parameter + "_codec"));
    }

    /** Returns the type that is left inside any Optionals and Lists. */
    public TypeUse core() {
        return isContainer() ? content().core() : this;
    }

    public TypeUse tag() {
        return ((TypeDef.UnionDef) def).tag().as(codec().codec("tag_codec"));
    }

    /** The count or length that stands before the value, if the codec writes one. */
    public @Nullable TypeUse prefix() {
        CodecUse codec = codec().codec(def == BasicType.BINARY ? "length_codec" : "count_codec");
        return codec().def() instanceof BasicCodec && codec != null
                ? of(BasicType.INTEGER, at).as(codec)
                : null;
    }

    /** Of a TextInteger, the text. */
    public TypeUse digits() {
        Map<String, Argument> shape = new HashMap<>(only("count"));
        shape.put("pattern", new Argument.Value(new Expr.Literal(DIGITS), at));
        shape.put("max_count", new Argument.Value(new Expr.Literal(BigInteger.valueOf(MAX_DIGITS)), at));
        CodecUse fixed = new CodecUse(BasicCodec.FIXED_COUNT_TEXT, only("encoding"), at);
        return new TypeUse(BasicType.TEXT, shape, fixed, List.of("Text"), at).as(codec().codec("text_codec"));
    }

    private Map<String, Argument> only(String parameter) {
        Argument argument = codec().arguments().get(parameter);
        return argument == null ? Map.of() : Map.of(parameter, argument);
    }

    /** How many fields a value may have at all depths. */
    public int size() {
        return core().def() instanceof TypeDef.Composite composite
                ? composite.outline().size()
                : 1;
    }

    @Override
    public Stream<Expr> expressions() {
        return Stream.concat(arguments.values().stream(), Stream.ofNullable(coding))
                .flatMap(Argument::expressions);
    }
}
