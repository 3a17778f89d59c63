package io.tightbeam.der.internal;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import org.jspecify.annotations.Nullable;

/**
 * A failure on its way out to {@link DerivedCodec}, gathering its path as it goes, so that success pays nothing for
 * paths. Its reason never quotes a value.
 */
final class Fault extends RuntimeException {
    private final String reason;
    private final int offset;
    private String path = "";

    private Fault(String reason, int offset, @Nullable Throwable cause) {
        super(reason, cause, false, false);
        this.reason = reason;
        this.offset = offset;
    }

    /** Returns {@code failure}, which came from a binding, a reader or a writer, as having happened under a step. */
    static Fault under(String step, RuntimeException failure) {
        Fault fault;
        if (failure instanceof Fault known) {
            fault = known;
        } else if (failure instanceof DerException bad) {
            fault = new Fault(bad.reason(), bad.offset(), bad.getCause());
        } else {
            fault = new Fault(String.valueOf(failure.getMessage()), 0, failure);
        }
        fault.path = step + fault.path;
        return fault;
    }

    /** Reports the application's code failing on the value read from {@code index}. */
    static Fault refused(String code, Throwable thrown, DerReader in, int index) {
        return thrownBy(code, thrown, in.errorAt(index, code).offset());
    }

    /** Reports the application's code failing on a value being written. */
    static Fault thrownBy(String code, Throwable thrown) {
        return thrownBy(code, thrown, 0);
    }

    private static Fault thrownBy(String code, Throwable thrown, int offset) {
        if (thrown instanceof VirtualMachineError || thrown instanceof LinkageError) {
            throw (Error) thrown;
        }
        // Only the class is named: the application's message may quote the value.
        return new Fault(code + " threw " + thrown.getClass().getName(), offset, thrown);
    }

    static Object nonNull(@Nullable Object value) {
        if (value == null) {
            throw new Fault("It is null; a component that may be absent must be an empty Optional", 0, null);
        }
        return value;
    }

    DerException whileReading() {
        return new DerException(offset, path + ": " + reason, getCause());
    }

    IllegalArgumentException whileWriting() {
        return new IllegalArgumentException("Cannot encode " + path + ": " + reason, getCause());
    }
}
