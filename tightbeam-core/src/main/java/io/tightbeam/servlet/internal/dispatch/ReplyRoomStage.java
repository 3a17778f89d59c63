package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

/** Holds a call back, without a thread, while its caller has too many replies to read. */
final class ReplyRoomStage implements Stage {
    @Override
    public Step run(Passage passage) {
        if (passage.call.inbound.tryStart()) {
            return Step.NEXT;
        }
        requireNonNull(passage.call.ticket).awaitReader();
        return Step.WAIT;
    }
}
