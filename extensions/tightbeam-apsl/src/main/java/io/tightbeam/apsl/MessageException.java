package io.tightbeam.apsl;

/** Bytes or field values that are no instance of the message they should be. It names the field and what was expected. */
public final class MessageException extends IllegalArgumentException {
    MessageException(String message) {
        super(message);
    }
}
