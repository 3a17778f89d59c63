package io.tightbeam.frame.internal.body;

import com.github.luben.zstd.util.Native;
import java.io.File;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads zstd's native code, once. That takes a directory which can be written and whose files can be run. Ask here
 * before using a class of zstd-jni, whose initializer would throw an {@link Error}.
 */
public final class ZstdLibrary {
    private static final Logger LOG = LoggerFactory.getLogger(ZstdLibrary.class);
    private static final String FIX =
            "set -Djava.io.tmpdir to a directory that exists, is writable and is not mounted noexec";

    /** Why the library did not load, if it did not. */
    private static final @Nullable String FAILURE = load();

    private ZstdLibrary() {}

    /** Loads the library now, so that a failure is logged at start-up and not when the first such frame comes. */
    public static void loadEarly() {
        // Initializing the class has done it.
    }

    /** Returns whether zstd can be used. If not, the log has said why. */
    public static boolean isLoaded() {
        return FAILURE == null;
    }

    /** Throws unless zstd can be used; {@code need} says who needs it, and begins the message. */
    public static void require(String need) {
        if (FAILURE != null) {
            throw new IllegalStateException(need + ", but " + FAILURE);
        }
    }

    private static @Nullable String load() {
        try {
            Native.load();
            return null;
        } catch (LinkageError first) {
            String temporary = System.getProperty("ZstdTempFolder", System.getProperty("java.io.tmpdir"));
            // Unlike the working directory, the home directory is closed to others, who could swap the file.
            File home = new File(System.getProperty("user.home", ""));
            if (home.isAbsolute() && loadFrom(home)) {
                LOG.info("zstd's native library does not load from {}, so it was loaded from {}", temporary, home);
                return null;
            }
            String reason =
                    String.valueOf(first.getMessage()).lines().findFirst().orElse("");
            String failure = "zstd's native library loads neither from " + temporary + " nor from the home directory ("
                    + reason + "); " + FIX;
            LOG.warn("Frames compressed with zstd will be refused: {}", failure);
            return failure;
        }
    }

    /** The file is removed again as soon as it is loaded. */
    private static boolean loadFrom(File directory) {
        try {
            Native.load(directory);
            return true;
        } catch (LinkageError e) {
            return false;
        }
    }
}
