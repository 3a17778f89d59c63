package io.tightbeam.spring.internal.properties;

import io.tightbeam.spring.internal.SetupException;

/** What the application's server is. */
public enum Role {
    SERVER,
    HIVE,
    CLUSTER;

    /** One file may describe both ends of a colony, so what is stated outranks what is implied. */
    static Role of(HiveProperties hive, ClusterProperties cluster) {
        if (Boolean.TRUE.equals(cluster.enabled())) {
            if (Boolean.TRUE.equals(hive.enabled())) {
                throw new SetupException(
                        "An application cannot be both a hive and a gateway",
                        "Set only one of tightbeam.hive.enabled and tightbeam.cluster.enabled");
            }
            return CLUSTER;
        }
        if (hive.isAskedFor()) {
            return HIVE;
        }
        return cluster.isAskedFor() ? CLUSTER : SERVER;
    }
}
