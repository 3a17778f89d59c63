package io.tightbeam.semp.internal.net;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;

/** Counts accepted connections. One address may hold half of them, so that a single host cannot shut out the rest. */
final class Slots {
    private final int limit;
    private final Map<InetAddress, Integer> byAddress = new HashMap<>();
    private int taken;

    Slots(int limit) {
        this.limit = limit;
    }

    synchronized boolean take(InetAddress address) {
        if (taken >= limit || byAddress.getOrDefault(address, 0) >= Math.max(1, limit / 2)) {
            return false;
        }
        taken++;
        byAddress.merge(address, 1, Integer::sum);
        return true;
    }

    synchronized void giveBack(InetAddress address) {
        taken--;
        byAddress.computeIfPresent(address, (same, count) -> count == 1 ? null : count - 1);
    }
}
