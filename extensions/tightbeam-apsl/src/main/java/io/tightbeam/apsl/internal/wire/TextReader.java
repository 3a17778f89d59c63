package io.tightbeam.apsl.internal.wire;

import io.tightbeam.apsl.internal.model.Encoding;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Sizes;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.regex.Language;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a Text, and gives up at the first character that rules it out, since the rest may never come. */
final class TextReader {
    private final Slot slot;
    private final BitReader in;
    private final Encoding encoding;
    private final Language language;
    private final @Nullable String fixed;
    private final int max;
    private final StringBuilder text = new StringBuilder();
    private int state;
    private int count;

    TextReader(Slot slot, BitReader in) {
        this.slot = slot;
        this.in = in;
        this.encoding = slot.encoding();
        this.language = Refinements.language(slot, List.of(), List.of());
        this.fixed = (String) slot.argument("value");
        this.max = Sizes.of(slot).max();
    }

    String read(int characters) {
        return readUntil(() -> count == characters);
    }

    private boolean wants(int first, int last) {
        if (fixed != null && text.length() < fixed.length()) {
            int due = fixed.codePointAt(text.length());
            return due >= first && due <= last;
        }
        return fixed == null && count < max && language.continuesWithAny(state, first, last);
    }

    String readUntil(BooleanSupplier ended) {
        while (!ended.getAsBoolean()) {
            int character = in.readCharacter(encoding, this::wants);
            boolean strays = fixed != null && !fixed.startsWith(Character.toString(character), text.length());
            text.appendCodePoint(character);
            state = language.step(state, character);
            if (strays || state == Language.DEAD) {
                throw Mismatch.expected(Refinements.describeText(slot), text.toString());
            }
            if (++count > max) {
                throw Mismatch.expected("at most " + max + " characters", text.toString());
            }
        }
        return text.toString();
    }
}
