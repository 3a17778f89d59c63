package io.tightbeam.servlet.internal;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes the calls for which a server has no servlet, once its gates have passed them. It must not block. */
public interface Relay {
    /** Returns the label for a servlet's metrics, from a bounded set. */
    String label(String servlet);

    /** Sends {@code call} on, and tells {@code done} exactly once. It does not reply to the call itself. */
    void forward(InboundCall call, BiConsumer<Outcome, @Nullable Frame> done);
}
