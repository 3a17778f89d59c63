package io.tightbeam.spring;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.hive.Hive;
import java.util.Optional;

/**
 * The application's part in a colony, as a bean. Ask each time rather than keep the answer: it exists only while the
 * context runs, and a restart makes a new one. The context closes it.
 *
 * <pre>{@code
 * colony.cluster().orElseThrow().spawn("10.0.0.7:7420", "payments");
 * }</pre>
 */
public interface TightbeamColony {
    /** Returns the gateway, if the application is one, from when it has started until it has drained. */
    Optional<Cluster> cluster();

    /** Returns the hive, if the application is one, from when it has started until it has drained. */
    Optional<Hive> hive();
}
