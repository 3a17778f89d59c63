package io.tightbeam.apsl.internal.wire;

/** The input so far may be the start of a message, but is not all of it. */
final class NeedMore extends RuntimeException {
    NeedMore() {
        super(null, null, false, false);
    }
}
