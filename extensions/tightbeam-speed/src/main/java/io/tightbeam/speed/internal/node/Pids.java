package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.internal.format.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tells when a node's process has certainly ended, so that nobody need wait for its lease. */
final class Pids {
    /** An id means nothing in another container or after a reboot, and another user's processes may be hidden. */
    static final String SCOPE = scope();

    private Pids() {}

    static boolean isDead(Entry entry) {
        return !SCOPE.isEmpty()
                && SCOPE.equals(entry.pidScope())
                && entry.pid() > 0
                && ProcessHandle.of(entry.pid()).isEmpty();
    }

    private static String scope() {
        String system = System.getProperty("os.name", "");
        if (system.startsWith("Windows") || system.startsWith("Mac")) {
            return system + " " + System.getProperty("user.name");
        }
        try {
            Path self = Path.of("/proc/self");
            return Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip() + " "
                    + Files.readSymbolicLink(self.resolve("ns/pid")) + " " + Files.getAttribute(self, "unix:uid");
        } catch (IOException | UnsupportedOperationException e) {
            return "";
        }
    }
}
