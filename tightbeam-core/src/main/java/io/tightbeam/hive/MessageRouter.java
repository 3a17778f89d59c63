package io.tightbeam.hive;

import io.tightbeam.frame.Frame;

/** Chooses the servlet for each call that reaches a hive. It runs on the event loop, before the gates, and must be quick. */
@FunctionalInterface
public interface MessageRouter {
    /**
     * Returns the servlet's name, or empty text for the default servlet. A signed frame that names another servlet is
     * refused.
     *
     * @param named the servlet that the caller named, or empty text
     * @param frame the request, not yet verified
     */
    String route(String named, Frame frame);
}
