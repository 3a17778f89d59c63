package io.tightbeam.apsl.internal.wire;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.BasicCodec;
import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.CodecDef;
import io.tightbeam.apsl.internal.model.Field;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Sizes;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.TypeUse;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.syntax.Names;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes one message. A field that was left out takes its fixed value, or is empty if it is an Optional. */
public final class Encoder {
    private final boolean checking;
    private final Function<Slot, Object> filler;
    private List<Bits> parts = new ArrayList<>();
    private long length;
    private Object written = Values.NULL;

    /**
     * Makes an encoder for one message.
     *
     * @param checking whether to refuse a value that its type does not allow
     * @param filler gives a value for what ends a TerminatedUnionList, which the list does not hold
     */
    public Encoder(boolean checking, Function<Slot, Object> filler) {
        this.checking = checking;
        this.filler = filler;
    }

    public byte[] encode(TypeDef.RecordDef message, Object fields) {
        try {
            written = write(Slot.of(message), fields);
            if (length % 8 != 0 || length == 0) {
                throw new Mismatch("expected one or more whole bytes but found " + length + " bits");
            }
            return Bits.join(parts).toBytes();
        } catch (Mismatch e) {
            throw e.within(message.label());
        }
    }

    /** The fields that were encoded, as a decoder should find them. */
    public Object written() {
        return written;
    }

    /** Writes a value, and returns it as a decoder would. */
    private Object write(Slot slot, @Nullable Object given) {
        Object value = Values.ofJava(given);
        if (Values.isNull(value) && slot.def() != BasicType.OPTIONAL) {
            Object fixed = slot.def() instanceof TypeDef.RecordDef ? Map.of() : slot.argument("value");
            if (fixed == null) {
                throw new Mismatch("expected a value but found none");
            }
            value = fixed;
        }
        if (checking) {
            Refinements.check(slot, value);
        }
        return unchecked(slot, value);
    }

    private Object unchecked(Slot slot, Object value) {
        TypeUse type = slot.type();
        if (type.def() instanceof TypeDef.Backed) {
            return unchecked(slot.with(type.backing()), value);
        }
        if (type.codec().def() instanceof CodecDef.Plugged plugged) {
            put(Plugins.call(plugged.plugin(), () -> plugged.plugin().encode(value, slot.settings())));
            return value;
        }
        if (type.isCodedBy(BasicCodec.DOUBLE_CODEC)) {
            return stacked(slot, value);
        }
        if (!(type.def() instanceof BasicType basic)) {
            return type.def() instanceof TypeDef.UnionDef union ? union(union, slot, value) : record(slot, value);
        }
        prefix(slot, value);
        switch (basic) {
            case BOOL -> put(Scalars.writeBool(slot, (Boolean) value));
            case INTEGER -> integer(slot, (BigInteger) value);
            case TEXT -> text(slot, (String) value);
            case BINARY -> put((Bits) value);
            default -> {
                return basic == BasicType.LIST ? list(slot, (List<?>) value) : optional(slot, value);
            }
        }
        return value;
    }

    private void prefix(Slot slot, Object value) {
        TypeUse prefix = slot.type().prefix();
        if (prefix != null) {
            int factor = slot.setting("length_factor", Integer.class, 1);
            if (Sizes.sizeOf(value) % factor != 0) {
                throw Mismatch.expected("a length that " + factor + " divides", Sizes.sizeOf(value));
            }
            write(slot.with(prefix), Sizes.sizeOf(value) / factor);
        }
    }

    private void integer(Slot slot, BigInteger value) {
        if (slot.type().isCodedBy(BasicCodec.TEXT_INTEGER)) {
            write(slot.with(slot.type().digits()), Scalars.writeDigits(slot, value));
        } else {
            put(Scalars.writeInteger(slot, value));
        }
    }

    private void text(Slot slot, String value) {
        String terminator = slot.setting("terminator", String.class, "");
        if (!terminator.isEmpty() && (value + terminator).indexOf(terminator) < value.length()) {
            throw Mismatch.expected("text without its terminator " + Values.brief(terminator), value);
        }
        put(slot.encoding().encode(value + terminator));
    }

    private Object optional(Slot slot, Object value) {
        if (Values.isNull(value)) {
            put(slot.setting("null_string", Bits.class, Bits.EMPTY));
            return value;
        }
        return write(slot.with(slot.type().content()), value);
    }

    private Object list(Slot slot, List<?> given) {
        Slot element = slot.with(slot.type().content());
        List<Object> elements = new ArrayList<>();
        for (Object value : given) {
            try {
                elements.add(write(element, value));
            } catch (Mismatch e) {
                throw e.within(Integer.toString(elements.size()));
            }
        }
        if (slot.type().isCodedBy(BasicCodec.TERMINATED_UNION_LIST)) {
            Field last = ((TypeDef.UnionDef) element.def())
                    .tagged(slot.requiredSetting("terminator", Object.class))
                    .field();
            write(element, Map.of(last.name(), filler.apply(new Slot(last.type(), element.arguments()))));
        } else {
            put(slot.setting("terminator", Bits.class, Bits.EMPTY));
        }
        return elements;
    }

    private Object record(Slot slot, Object value) {
        Map<?, ?> given = Values.as(Map.class, "a map of fields", value);
        List<Field> fields = ((TypeDef.RecordDef) slot.def()).fields();
        List<String> names = fields.stream().map(Field::name).toList();
        for (Object name : given.keySet()) {
            if (!names.contains(String.valueOf(name))) {
                throw Mismatch.expected("the field " + Names.either(names), name);
            }
        }
        Map<String, Object> scope = slot.arguments();
        Map<String, Object> values = new LinkedHashMap<>();
        for (Field field : fields) {
            values.put(field.name(), field(field, scope, given));
            scope.put(field.name(), values.get(field.name()));
        }
        return values;
    }

    private Object union(TypeDef.UnionDef union, Slot slot, Object value) {
        TypeDef.Option option = union.chosenIn(value);
        if (slot.type().isCodedBy(BasicCodec.TAG_PREFIX_UNION)) {
            write(slot.with(slot.type().tag()), option.tag());
        }
        return Map.of(option.field().name(), field(option.field(), slot.arguments(), (Map<?, ?>) value));
    }

    private Object field(Field field, Map<String, Object> scope, Map<?, ?> given) {
        try {
            return write(new Slot(field.type(), scope), given.get(field.name()));
        } catch (Mismatch e) {
            throw e.within(field.name());
        }
    }

    private Object stacked(Slot slot, Object value) {
        List<Bits> around = parts;
        parts = new ArrayList<>();
        Object result = unchecked(slot.with(slot.type().inner()), value);
        Bits inner = Bits.join(parts);
        length -= inner.length();
        parts = around;
        write(slot.with(slot.type().outer()), inner);
        return result;
    }

    private void put(Bits bits) {
        length += bits.length();
        if (length > Values.MAX_BITS) {
            throw new Mismatch("expected a message of at most " + Values.MAX_BYTES + " bytes");
        }
        parts.add(bits);
    }
}
