package io.tightbeam.spring.internal.server;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import org.jspecify.annotations.Nullable;

/** A started server, with the hive or the gateway around it if there is one. */
record Running(Server server, @Nullable Hive hive, @Nullable Cluster cluster) {
    static Running of(Server server) {
        return new Running(server, null, null);
    }

    static Running of(Hive hive) {
        return new Running(hive.server(), hive, null);
    }

    static Running of(Cluster cluster) {
        return new Running(cluster.server(), null, cluster);
    }

    void close() {
        if (hive != null) {
            hive.close();
        } else if (cluster != null) {
            cluster.close();
        } else {
            server.close();
        }
    }
}
