package io.tightbeam.transport.internal.call;

import io.tightbeam.urn.Urn;

/** The names that servlets may have, and their form on the wire. */
public final class ServletNames {
    /** Replaces a name that is not valid, so that a peer's text reaches no log or metric. */
    public static final String FOREIGN = "?";

    private static final String URN_PREFIX = "urn:tightbeam::servlet:";
    private static final int MAX_LENGTH = 64;

    private ServletNames() {}

    /** Returns {@code name}, or throws if a servlet or worker may not have it. */
    public static String check(String name) {
        if (!isValid(name)) {
            throw new IllegalArgumentException("Name '" + name + "' must be 1 to " + MAX_LENGTH
                    + " letters, digits, '.', '_' or '-', starting with a letter or digit");
        }
        return name;
    }

    /** Returns a name that a peer gave if it is valid or empty, and else {@link #FOREIGN}. */
    public static String orForeign(String name) {
        return name.isEmpty() || isValid(name) ? name : FOREIGN;
    }

    public static String toUrn(String name) {
        return URN_PREFIX + name;
    }

    public static String fromUrn(String urn) {
        String normal = urn.startsWith(URN_PREFIX) ? urn : normalize(urn);
        String name = normal.startsWith(URN_PREFIX) ? normal.substring(URN_PREFIX.length()) : FOREIGN;
        return isValid(name) ? name : FOREIGN;
    }

    private static String normalize(String urn) {
        try {
            return Urn.parse(urn).toString();
        } catch (IllegalArgumentException e) {
            return FOREIGN;
        }
    }

    private static boolean isValid(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            boolean alphanumeric = c < 0x80 && Character.isLetterOrDigit(c);
            if (!alphanumeric && (i == 0 || (c != '.' && c != '_' && c != '-'))) {
                return false;
            }
        }
        return !name.isEmpty() && name.length() <= MAX_LENGTH;
    }
}
