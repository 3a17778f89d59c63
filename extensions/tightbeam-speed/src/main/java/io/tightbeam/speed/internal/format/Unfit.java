package io.tightbeam.speed.internal.format;

import io.tightbeam.speed.SetAsideReason;

/** A file cannot be delivered. The message never holds any of its content. */
public final class Unfit extends Exception {
    private final SetAsideReason reason;

    public Unfit(SetAsideReason reason, String detail) {
        super(detail, null, false, false);
        this.reason = reason;
    }

    public SetAsideReason reason() {
        return reason;
    }
}
