package io.tightbeam.apsl.internal.wire;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.TypeDef;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the start of some bytes is, as tried against several messages.
 *
 * @param matches the shortest messages that it is, in the order tried
 * @param incomplete whether more bytes could make it another of them
 * @param nearest why it is not the message that fitted the furthest
 */
public record Reading(
        List<Instance> matches,
        boolean incomplete,
        @Nullable Mismatch nearest) {
    private static final int FIRST_WINDOW = 8 << 12;

    public static Reading of(Collection<TypeDef.RecordDef> candidates, Bits input) {
        return of(candidates, input, 0);
    }

    /** Reads from bit {@code start} in windows that grow, so that a short message costs little however much follows. */
    public static Reading of(Collection<TypeDef.RecordDef> candidates, Bits input, int start) {
        for (long window = FIRST_WINDOW; ; window *= 32) {
            int end = (int) Math.min(input.length(), start + window);
            Reading reading = ofWindow(candidates, input.slice(start, end));
            if (end == input.length()
                    || !reading.incomplete()
                    || !reading.matches().isEmpty()) {
                return reading;
            }
        }
    }

    private static Reading ofWindow(Collection<TypeDef.RecordDef> candidates, Bits input) {
        List<Instance> matches = new ArrayList<>();
        boolean incomplete = false;
        Mismatch nearest = null;
        for (TypeDef.RecordDef candidate : candidates) {
            Decoder decoder = new Decoder();
            try {
                matches.add(decode(candidate, decoder, input));
            } catch (NeedMore e) {
                incomplete = true;
            } catch (Mismatch e) {
                if (nearest == null || decoder.valuesRead() > nearest.progress()) {
                    nearest = e.after(decoder.valuesRead()).within(candidate.label());
                }
            }
        }
        int shortest =
                matches.stream().mapToInt(match -> match.bytes().length).min().orElse(0);
        matches.removeIf(match -> match.bytes().length > shortest);
        return new Reading(matches, incomplete, nearest);
    }

    @SuppressWarnings("unchecked") // A record decodes to a map of its fields.
    private static Instance decode(TypeDef.RecordDef message, Decoder decoder, Bits input) {
        BitReader in = new BitReader(input, false);
        Map<String, Object> fields = (Map<String, Object>) decoder.read(Slot.of(message), in);
        if (in.position() % 8 != 0 || in.position() == 0) {
            throw new Mismatch("expected one or more whole bytes but found " + in.position() + " bits");
        }
        return new Instance(message, fields, input.slice(0, in.position()).toBytes());
    }

    /** Whether no further bytes could make it any of the messages. */
    public boolean isRefused() {
        return matches.isEmpty() && !incomplete;
    }

    public String problem() {
        return nearest == null ? "no message is expected" : nearest.getMessage();
    }

    public Set<String> names() {
        return matches.stream().map(Instance::name).collect(Collectors.toCollection(LinkedHashSet::new));
    }
}
