package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.servlet.internal.Relay;

/** A gateway's last stage: it sends the call on to a hive with its frames untouched, and answers as the hive did. */
record RelayStage(Relay relay) implements Stage {
    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        call.handled = true;
        if (call.trace != null) {
            call.trace.admitted();
        }
        relay.forward(call.inbound, passage::finish);
        return Step.WAIT;
    }
}
