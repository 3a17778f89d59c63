package io.tightbeam.internal.util;

/** Makes text from or for a peer safe to log and to send. */
public final class PeerText {
    private static final int MAX_LENGTH = 512;

    private PeerText() {}

    /** Returns {@code text} shortened, with whatever could break or disguise a line replaced by a space. */
    public static String clean(String text) {
        StringBuilder clean = new StringBuilder();
        text.codePoints()
                .limit(MAX_LENGTH)
                .forEach(point -> clean.appendCodePoint(PlainText.isPlain(point) ? point : ' '));
        return clean.toString();
    }
}
