package io.tightbeam.hive;

import io.tightbeam.servlet.BreakerState;

/** A live view of one servlet in a hive. */
public interface HostedServlet {
    /** Returns the servlet's name. */
    String name();

    /** Returns how many instances take calls; 0 while the servlet is not the active one of a single-servlet hive. */
    int instances();

    /** Returns how many calls are being handled. */
    int running();

    /** Returns how many calls wait at its instances. */
    int queued();

    /** Returns the mean utilization of its instances over the last second, in basis points. */
    int utilization();

    /** Returns the state of its circuit breaker. */
    BreakerState breaker();
}
