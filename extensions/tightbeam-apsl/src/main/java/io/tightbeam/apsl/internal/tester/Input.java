package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.wire.Instance;

/** Bytes that the tester sends: a message, or an invalid one together with the field that was broken. */
public record Input(String label, String broken, byte[] bytes) {
    static Input of(Instance message) {
        return new Input(message.name(), "", message.bytes());
    }

    boolean isInvalid() {
        return label.equals(Actor.INVALID);
    }

    public String title() {
        return broken.isEmpty() ? label : label + " " + broken;
    }
}
