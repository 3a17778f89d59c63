package io.tightbeam.speed.internal.format;

import org.jspecify.annotations.Nullable;

/** One sender's lane in an inbox. Its text, such as {@code shop.m}, names its cursor and begins its envelopes' names. */
public record Track(String sender, Lane lane) {
    private static final int DIGITS = 20;

    /** What an envelope's file name says. */
    public record Place(Track track, long sequence) {}

    /** Returns what {@code name} says, or null if no envelope has such a name. */
    public static @Nullable Place placeOf(String name) {
        int dot = name.length() - DIGITS - 1;
        Track track = dot > 0 && name.charAt(dot) == '.' ? parse(name.substring(0, dot)) : null;
        if (track == null || !name.substring(dot + 1).chars().allMatch(digit -> digit >= '0' && digit <= '9')) {
            return null;
        }
        try {
            long sequence = Long.parseLong(name, dot + 1, name.length(), 10);
            return sequence > 0 ? new Place(track, sequence) : null;
        } catch (NumberFormatException e) {
            return null;
        }
    }

    public static @Nullable Track parse(String text) {
        int dot = text.length() - 2;
        if (dot > 0 && text.charAt(dot) == '.' && Names.isNode(text.substring(0, dot))) {
            for (Lane lane : Lane.values()) {
                if (lane.letter == text.charAt(dot + 1)) {
                    return new Track(text.substring(0, dot), lane);
                }
            }
        }
        return null;
    }

    public String fileName(long sequence) {
        String digits = Long.toUnsignedString(sequence);
        return this + "." + "0".repeat(DIGITS - digits.length()) + digits;
    }

    @Override
    public String toString() {
        return sender + "." + lane.letter;
    }
}
