package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.Home;
import io.tightbeam.speed.internal.format.SpeedDirectory;
import io.tightbeam.speed.internal.format.Unfit;

/** What everything on the receiving side works with. */
record Reception(Node node, SpeedDirectory directory, Lease lease, Aside aside) {
    NodeSettings settings() {
        return node.settings();
    }

    Home home() {
        return directory.home(settings().name());
    }

    /** Throws unless an authentic envelope is also wanted. */
    void admit(String sender, Envelope envelope) throws Unfit {
        if (!lease.takes(sender, envelope.type())) {
            throw new Unfit(SetAsideReason.DENIED, "'" + sender + "' is not allowed");
        }
        if (envelope.timestamp()
                < settings().clock().millis() - settings().maxAge().toMillis()) {
            throw new Unfit(
                    SetAsideReason.STALE, "it is older than " + settings().maxAge());
        }
    }
}
