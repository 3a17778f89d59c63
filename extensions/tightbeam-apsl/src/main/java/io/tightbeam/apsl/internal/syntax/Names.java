package io.tightbeam.apsl.internal.syntax;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Words for a name that was not found. */
public final class Names {
    private static final int LISTED = 12;

    private Names() {}

    /** Lists the known names, those most like {@code name} first. */
    public static String unknown(String kind, String name, Collection<String> known) {
        List<String> nearest = known.stream()
                .distinct()
                .sorted(Comparator.<String>comparingInt(other -> -likeness(name, other))
                        .thenComparing(Comparator.naturalOrder()))
                .toList();
        return "Unknown " + kind + " '" + name + "'; "
                + (nearest.isEmpty() ? "there is none here" : "expected " + either(nearest));
    }

    /** Joins alternatives as in "a, b or c". */
    public static String either(Collection<String> alternatives) {
        List<String> all = List.copyOf(alternatives);
        if (all.size() < 2) {
            return String.join("", all);
        }
        int head = Math.min(all.size() - 1, LISTED);
        String last = all.size() - head == 1 ? all.get(head) : (all.size() - head) + " others";
        return String.join(", ", all.subList(0, head)) + " or " + last;
    }

    private static int likeness(String name, String other) {
        String lower = name.toLowerCase(Locale.ROOT);
        String within = other.toLowerCase(Locale.ROOT);
        int pairs = (int) IntStream.range(1, lower.length())
                .filter(end -> within.contains(lower.substring(end - 1, end + 1)))
                .count();
        return 4 * pairs - Math.abs(name.length() - other.length());
    }
}
