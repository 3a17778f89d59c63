package io.tightbeam.apsl.internal.wire;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.CodecDef;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Sizes;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Values;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Reads one value, and checks each part as soon as it is read. */
final class Decoder {
    private int values;

    int valuesRead() {
        return values;
    }

    Object read(Slot slot, BitReader in) {
        Object value = unchecked(slot, in);
        Refinements.check(slot, value);
        if (++values > Values.MAX_VALUES) {
            throw new Mismatch("expected a message of at most " + Values.MAX_VALUES + " values");
        }
        return value;
    }

    private Object unchecked(Slot slot, BitReader in) {
        TypeUse type = slot.type();
        if (type.def() instanceof TypeDef.Backed) {
            return read(slot.with(type.backing()), in);
        }
        if (type.codec().def() instanceof CodecDef.Plugged plugged) {
            return Plugins.call(
                    plugged.plugin(), () -> Values.ofJava(plugged.plugin().decode(in, slot.settings())));
        }
        return switch ((BasicCodec) type.codec().def()) {
            case BOOL_BITS -> Scalars.readBool(slot, in);
            case BIG_ENDIAN, LITTLE_ENDIAN -> Scalars.readInteger(slot, in);
            case TEXT_INTEGER -> Scalars.readDigits(slot, (String) read(slot.with(type.digits()), in));
            case FIXED_COUNT_TEXT, COUNT_PREFIX_TEXT -> new TextReader(slot, in).read(size(slot, in));
            case TERMINATED_TEXT -> {
                Bits terminator = slot.encoding().encode(slot.requiredSetting("terminator", String.class));
                yield new TextReader(slot, in).readUntil(() -> in.skip(terminator));
            }
            case REMAINING_TEXT -> new TextReader(slot, in).readUntil(in::atEnd);
            case FIXED_LENGTH_BINARY, LENGTH_PREFIX_BINARY -> binary(slot, in);
            case REMAINING_BINARY -> in.readRemaining();
            case OPTIONAL_CODEC -> optional(slot, in);
            case TRIAL_OPTIONAL -> trial(slot.with(type.content()), in);
            case FIXED_COUNT_LIST, COUNT_PREFIX_LIST -> {
                int count = size(slot, in);
                yield list(slot, in, read -> read.size() == count);
            }
            case TERMINATED_LIST -> list(slot, in, read -> in.skip(slot.requiredSetting("terminator", Bits.class)));
            case REMAINING_LIST -> list(slot, in, read -> in.atEnd());
            case TERMINATED_UNION_LIST -> list(slot, in, read -> dropTerminator(slot, read));
            case RECORD_CODEC -> record(slot, in);
            case UNION_CODEC, TAG_PREFIX_UNION -> union(slot, in);
            case DOUBLE_CODEC -> stacked(slot, in);
        };
    }

    private int size(Slot slot, BitReader in) {
        TypeUse prefix = slot.type().prefix();
        if (prefix == null) {
            return Sizes.of(slot).fixed();
        }
        BigInteger factor = BigInteger.valueOf(slot.setting("length_factor", Integer.class, 1));
        return Sizes.of(slot)
                .require(Values.integer(read(slot.with(prefix), in)).multiply(factor));
    }

    private Bits binary(Slot slot, BitReader in) {
        int size = size(slot, in);
        if (slot.argument("value") instanceof Bits fixed && fixed.length() > 8) {
            // Byte by byte, so that a wrong start is known before the rest has come.
            for (int from = 0; from < size; from += 8) {
                Bits expected = fixed.slice(from, Math.min(size, from + 8));
                Bits found = in.read(expected.length());
                if (!found.equals(expected)) {
                    throw Mismatch.expected(Values.brief(fixed), Bits.join(List.of(fixed.slice(0, from), found)));
                }
            }
            return fixed;
        }
        return in.read(size);
    }

    private Object optional(Slot slot, BitReader in) {
        Object empty = slot.argument("is_empty");
        Bits mark = slot.setting("null_string", Bits.class, Bits.EMPTY);
        if (empty == null && mark.length() == 0) {
            throw slot.lacks("is_empty");
        }
        if (!Boolean.FALSE.equals(empty) && in.skip(mark)) {
            return Values.NULL;
        }
        if (Boolean.TRUE.equals(empty)) {
            throw new Mismatch("expected the null string " + Values.brief(mark));
        }
        return read(slot.with(slot.type().content()), in);
    }

    private Object trial(Slot subject, BitReader in) {
        int start = in.position();
        try {
            return read(subject, in);
        } catch (Mismatch absent) {
            in.rewind(start);
            return Values.NULL;
        }
    }

    private List<Object> list(Slot slot, BitReader in, Predicate<List<Object>> ended) {
        Slot element = slot.with(slot.type().content());
        int max = Sizes.of(slot).max();
        List<Object> elements = new ArrayList<>();
        while (!ended.test(elements)) {
            if (elements.size() > max) {
                throw new Mismatch("expected at most " + max + " elements but found more");
            }
            try {
                elements.add(read(element, in));
            } catch (Mismatch e) {
                throw e.within(Integer.toString(elements.size()));
            }
        }
        return List.copyOf(elements);
    }

    private static boolean dropTerminator(Slot slot, List<Object> elements) {
        TypeDef.UnionDef union = (TypeDef.UnionDef) slot.type().content().def();
        int last = elements.size() - 1;
        if (last < 0 || !union.chosenIn(elements.get(last)).tag().equals(slot.setting("terminator"))) {
            return false;
        }
        elements.remove(last);
        return true;
    }

    private Map<String, Object> record(Slot slot, BitReader in) {
        Map<String, Object> scope = slot.arguments();
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Field field : ((TypeDef.RecordDef) slot.def()).fields()) {
            Object value = field(field, scope, in);
            scope.put(field.name(), value);
            fields.put(field.name(), value);
        }
        return Collections.unmodifiableMap(fields);
    }

    private Map<String, Object> union(Slot slot, BitReader in) {
        Object tag = slot.type().isCodedBy(BasicCodec.UNION_CODEC)
                ? slot.argument("tag")
                : read(slot.with(slot.type().tag()), in);
        Field field = ((TypeDef.UnionDef) slot.def()).tagged(Values.ofJava(tag)).field();
        return Map.of(field.name(), field(field, slot.arguments(), in));
    }

    private Object field(Field field, Map<String, Object> scope, BitReader in) {
        try {
            return read(new Slot(field.type(), scope), in);
        } catch (Mismatch e) {
            throw e.within(field.name());
        }
    }

    private Object stacked(Slot slot, BitReader in) {
        BitReader region = new BitReader((Bits) read(slot.with(slot.type().outer()), in), true);
        Object value = unchecked(slot.with(slot.type().inner()), region);
        if (!region.atEnd()) {
            throw Mismatch.expected("nothing more", region.readRemaining());
        }
        return value;
    }
}
