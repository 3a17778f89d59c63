package io.tightbeam.testing.fuzz;

import java.lang.reflect.Constructor;
import java.nio.file.Files;
import java.nio.file.Path;

/** What Jazzer calls. It needs nothing of Jazzer's, so the ordinary tests never load its agent. */
public final class FuzzDriver {
    private static FuzzTarget target;
    private static long accepted;

    private FuzzDriver() {}

    /** Takes a target's class and a directory for its seeds, which are made here because they hold this run's keys. */
    public static void fuzzerInitialize(String[] arguments) throws Exception {
        Constructor<?> constructor = Class.forName(arguments[0]).getDeclaredConstructor();
        constructor.setAccessible(true);
        target = (FuzzTarget) constructor.newInstance();
        target.workIn(Files.createTempDirectory("fuzz"));
        Path corpus = Path.of(arguments[1]);
        int number = 0;
        for (byte[] seed : target.seeds()) {
            Files.write(corpus.resolve("seed-" + number++), seed);
        }
        for (Path kept : target.kept()) {
            Files.write(corpus.resolve("seed-" + number++), Files.readAllBytes(kept));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepted += target.run(input) ? 1 : 0;
    }

    public static void fuzzerTearDown() {
        System.err.println("stat::accepted_inputs: " + accepted);
    }
}
