package io.tightbeam.speed.internal.format;

/** Each sender has two ordered lanes to a receiver, so that an answer never waits behind a message. */
public enum Lane {
    MESSAGES('m'),
    CALLS('c');

    final char letter;

    Lane(char letter) {
        this.letter = letter;
    }
}
