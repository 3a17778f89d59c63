package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.internal.OrderTracker;
import io.tightbeam.servlet.internal.ReplayGuard;
import io.tightbeam.servlet.internal.ServletSpec;
import java.security.cert.X509Certificate;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the frame as handled, or refuses it as a repeat or as out of order. It is the last check, so that a frame
 * which an earlier one refused may be sent again.
 */
final class OnceStage implements Stage {
    private final ReplayGuard replays;
    private final ServletSpec<?, ?> servlet;
    private final @Nullable OrderTracker orders;

    OnceStage(ReplayGuard replays, ServletSpec<?, ?> servlet) {
        this.replays = replays;
        this.servlet = servlet;
        this.orders = servlet.ordered() ? new OrderTracker() : null;
    }

    @Override
    public Step run(Passage passage) {
        Frame frame = passage.request.frame;
        X509Certificate signer = passage.request.signer().orElse(null);
        if (servlet.replayChecked() || (signer != null && !servlet.idempotent())) {
            replays.remember(frame, signer);
        }
        if (orders != null) {
            orders.advance(frame, signer);
        }
        return Step.NEXT;
    }
}
