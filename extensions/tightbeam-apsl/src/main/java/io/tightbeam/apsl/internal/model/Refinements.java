package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.regex.Language;
import io.tightbeam.apsl.internal.regex.Regex;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Judges a value by the arguments of its type. The parts of a composite value are judged when they are reached. */
public final class Refinements {
    private Refinements() {}

    public static boolean allow(Slot slot, Object value) {
        try {
            check(slot, value);
            return true;
        } catch (Mismatch refused) {
            return false;
        }
    }

    public static void check(Slot slot, Object value) {
        TypeDef def = slot.def();
        if (def instanceof BasicType basic) {
            checkFixed(slot, value);
            checkBasic(basic, slot, value);
        } else if (def instanceof TypeDef.EnumDef enumeration) {
            checkFixed(slot, value);
            if (!enumeration.constants().containsValue(value)) {
                throw Mismatch.expected("a constant of " + def.label(), value);
            }
        } else if (def instanceof TypeDef.ExtensionDef extension) {
            check(slot.with(slot.type().backing()), value);
            if (!extension.plugin().accepts(value, slot.arguments())) {
                throw Mismatch.expected("a value of " + def.label(), value);
            }
        } else if (def instanceof TypeDef.UnionDef union) {
            Object tag = slot.argument("tag");
            if (tag != null && !tag.equals(union.chosenIn(value).tag())) {
                throw Mismatch.expected(
                        "the option tagged " + Values.brief(tag),
                        union.chosenIn(value).tag());
            }
        }
    }

    private static void checkFixed(Slot slot, Object value) {
        Object fixed = slot.argument("value");
        if (fixed != null && !fixed.equals(value)) {
            throw Mismatch.expected(Values.brief(fixed), value);
        }
    }

    private static void checkBasic(BasicType type, Slot slot, Object value) {
        switch (type) {
            case BOOL -> Values.bool(value);
            case INTEGER -> checkInteger(slot, Values.integer(value));
            case TEXT -> checkText(slot, Values.as(String.class, "text", value));
            case BINARY -> checkBinary(slot, Values.as(Bits.class, "bits", value));
            case LIST -> checkSize(slot, Values.as(List.class, "a list", value));
            case OPTIONAL -> {
                if (slot.argument("is_empty") instanceof Boolean empty && empty != Values.isNull(value)) {
                    throw Mismatch.expected(empty ? "null" : "a value", value);
                }
            }
        }
    }

    private static void checkInteger(Slot slot, BigInteger value) {
        if (slot.argument("min") instanceof BigInteger min && value.compareTo(min) < 0) {
            throw Mismatch.expected("at least " + min, value);
        }
        if (slot.argument("max") instanceof BigInteger max && value.compareTo(max) > 0) {
            throw Mismatch.expected("at most " + max, value);
        }
    }

    private static void checkText(Slot slot, String value) {
        checkSize(slot, value);
        if (!language(slot, List.of(), List.of()).contains(value)) {
            throw Mismatch.expected(describeText(slot), value);
        }
    }

    private static void checkBinary(Slot slot, Bits value) {
        checkSize(slot, value);
        if (slot.argument("hex_pattern") instanceof Regex pattern
                && (value.length() % 8 != 0
                        || !hexLanguage(pattern).contains(HexFormat.of().formatHex(value.toBytes())))) {
            throw Mismatch.expected("bytes that match " + pattern, value);
        }
    }

    private static void checkSize(Slot slot, Object value) {
        Sizes.of(slot).require(BigInteger.valueOf(Sizes.sizeOf(value)));
    }

    /** The strings that a Text allows at any size, narrowed by further patterns. */
    public static Language language(Slot slot, List<Regex> alsoRequired, List<Regex> alsoExcluded) {
        List<Regex> required = new ArrayList<>(alsoRequired);
        List<Regex> excluded = new ArrayList<>(alsoExcluded);
        required.add((slot.argument("charset") instanceof Encoding charset ? charset : Encoding.UTF_8).repertoire());
        if (slot.argument("pattern") instanceof Regex pattern) {
            required.add(pattern);
        }
        if (slot.argument("exclude_pattern") instanceof Regex pattern) {
            excluded.add(pattern);
        }
        return language(required, excluded);
    }

    public static Language hexLanguage(Regex pattern) {
        return language(List.of(new Regex("([0-9a-f]{2})*", false), new Regex(pattern.source(), true)), List.of());
    }

    private static Language language(List<Regex> required, List<Regex> excluded) {
        try {
            return Language.of(required, excluded);
        } catch (IllegalArgumentException e) {
            throw new Mismatch(String.valueOf(e.getMessage()));
        }
    }

    public static String describeText(Slot slot) {
        if (slot.argument("value") instanceof String fixed) {
            return Values.brief(fixed);
        }
        return (slot.argument("charset") instanceof Encoding charset ? charset + " text" : "text")
                + (slot.argument("pattern") instanceof Regex pattern ? " that matches " + pattern : "")
                + (slot.argument("exclude_pattern") instanceof Regex excluded ? " without " + excluded : "");
    }
}
