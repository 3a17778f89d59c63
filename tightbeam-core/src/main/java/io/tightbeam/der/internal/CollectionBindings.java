package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Lists, sets and maps. Each is read into an unmodifiable collection sized by the values actually present.
 * {@code each} is the {@link Footprint} of the leaves in one element. */
final class CollectionBindings {
    private CollectionBindings() {}

    record OfList(Binding element, int each) implements Binding {
        @Override
        public Object read(DerReader in) {
            int outer = in.enter(Tags.SEQUENCE);
            List<Object> list = List.of();
            if (in.hasNext()) {
                Object[] elements = new Object[count(in, 3 * Footprint.OBJECT, Footprint.LIST_SLOT + each)];
                for (int i = 0; i < elements.length; i++) {
                    elements[i] = readAt(i, element, in);
                }
                list = List.of(elements);
            }
            in.exit(outer);
            return list;
        }

        @Override
        public void write(Object value, DerWriter out) {
            int sequence = out.begin(Tags.SEQUENCE);
            writeAll((List<?>) value, element, out);
            out.end(sequence);
        }
    }

    record OfSet(Binding member, int each) implements Binding {
        @Override
        public Object read(DerReader in) {
            int outer = in.enterSet(Tags.SET);
            Set<Object> set = Set.of();
            if (in.hasNext()) {
                Set<Object> members = new LinkedHashSet<>(count(in, Footprint.MAP, Footprint.MAP_ENTRY + each));
                while (in.hasNext()) {
                    int start = in.position();
                    if (!members.add(readAt(members.size(), member, in))) {
                        throw in.errorAt(start, "A member of the SET is repeated");
                    }
                }
                set = Collections.unmodifiableSet(members);
            }
            in.exit(outer);
            return set;
        }

        @Override
        public void write(Object value, DerWriter out) {
            int set = out.begin(Tags.SET);
            writeAll((Set<?>) value, member, out);
            out.endSet(set);
        }
    }

    record OfMap(Binding keys, Binding values, int each) implements Binding {
        @Override
        public Object read(DerReader in) {
            int outer = in.enterSet(Tags.SET);
            Map<Object, Object> map = Map.of();
            if (in.hasNext()) {
                Map<Object, Object> entries = new LinkedHashMap<>(count(in, Footprint.MAP, Footprint.MAP_ENTRY + each));
                while (in.hasNext()) {
                    int start = in.position();
                    int index = entries.size();
                    int entry = in.enter(Tags.SEQUENCE);
                    if (entries.put(readAt(index, keys, in), readAt(index, values, in)) != null) {
                        throw in.errorAt(start, "A key of the map is repeated");
                    }
                    in.exit(entry);
                }
                map = Collections.unmodifiableMap(entries);
            }
            in.exit(outer);
            return map;
        }

        @Override
        public void write(Object value, DerWriter out) {
            int set = out.begin(Tags.SET);
            int index = 0;
            for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
                int sequence = out.begin(Tags.SEQUENCE);
                writeAt(index, keys, entry.getKey(), out);
                writeAt(index++, values, entry.getValue(), out);
                out.end(sequence);
            }
            out.endSet(set);
        }
    }

    /** Returns how many elements follow, having counted their memory before any of it is allocated. */
    private static int count(DerReader in, int fixed, int each) {
        int count = in.countRemaining();
        Footprint.add(fixed + (long) count * each);
        return count;
    }

    private static void writeAll(Collection<?> values, Binding binding, DerWriter out) {
        int index = 0;
        for (Object value : values) {
            writeAt(index++, binding, value, out);
        }
    }

    private static Object readAt(int index, Binding binding, DerReader in) {
        try {
            return binding.read(in);
        } catch (RuntimeException e) {
            throw Fault.under("[" + index + "]", e);
        }
    }

    private static void writeAt(int index, Binding binding, Object value, DerWriter out) {
        try {
            binding.write(Fault.nonNull(value), out);
        } catch (RuntimeException e) {
            throw Fault.under("[" + index + "]", e);
        }
    }
}
