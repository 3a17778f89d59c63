package io.tightbeam.speed.internal.node;

import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.SpeedNode;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Keeps a node's own threads going through failures, such as a full disk, that may pass. */
final class Trouble {
    static final ThrottledLog LOG = new ThrottledLog(SpeedNode.class);

    private Trouble() {}

    @FunctionalInterface
    interface Task {
        void run() throws IOException;
    }

    /** Runs {@code task}, and returns whether it succeeded. */
    static boolean survive(NodeSettings settings, String job, Task task) {
        try {
            task.run();
            return true;
        } catch (IOException | UncheckedIOException | SpeedException e) {
            LOG.warn().log("SPEED node '{}' could not {}: {}", settings.name(), job, PeerText.clean(e.toString()));
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error().setCause(e).log("SPEED node '{}' could not {}", settings.name(), job);
        }
        return false;
    }
}
