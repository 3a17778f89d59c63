package io.tightbeam.cluster;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.internal.util.ThrottledLog;
import java.util.List;
import java.util.function.Consumer;

/** Tells a gateway's listeners, away from its locks and event loops. */
record Announcer(List<ClusterListener> listeners) {
    private static final ThrottledLog LOG = new ThrottledLog(Cluster.class);

    void publish(Consumer<ClusterListener> event) {
        for (ClusterListener listener : listeners) {
            ColonyLinks.execute(() -> {
                try {
                    event.accept(listener);
                } catch (RuntimeException e) {
                    LOG.error().setCause(e).log("A cluster listener failed");
                }
            });
        }
    }
}
