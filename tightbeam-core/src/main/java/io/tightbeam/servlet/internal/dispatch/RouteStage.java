package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.servlet.internal.Handlers;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a call that has nowhere to go. It follows the gates, so that a caller they refuse cannot learn which servlets
 * exist.
 *
 * @param destination where the call goes, as traces name it
 * @param handlers the servlet's, if it is hosted here
 */
record RouteStage(String destination, @Nullable Handlers handlers) implements Stage {
    private static final String NOWHERE = "nowhere";

    static RouteStage toServlet(Handlers handlers) {
        return new RouteStage("servlet", handlers);
    }

    static RouteStage toColony() {
        return new RouteStage("colony", null);
    }

    static RouteStage toNowhere() {
        return new RouteStage(NOWHERE, null);
    }

    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        if (call.trace != null) {
            call.trace.routed(destination);
        }
        if (destination.equals(NOWHERE)) {
            return passage.refuse(Outcome.refused(
                    Status.NOT_FOUND,
                    call.servlet().isEmpty()
                            ? "The request names no servlet and the server has no default"
                            : "No servlet is named '" + call.servlet() + "'"));
        }
        if (handlers != null && !handlers.takes(call.kind())) {
            String kind = call.kind().name().toLowerCase(Locale.ROOT);
            return passage.refuse(Outcome.refused(Status.INVALID, "The servlet takes no " + kind + " calls"));
        }
        return Step.NEXT;
    }
}
