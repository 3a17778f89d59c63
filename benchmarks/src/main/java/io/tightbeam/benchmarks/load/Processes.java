package io.tightbeam.benchmarks.load;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Starts the fresh JVMs in which everything is measured. */
public final class Processes {
    public static final List<String> JVM_OPTIONS = List.of("-Xms1g", "-Xmx1g", "-XX:+UseParallelGC");

    private Processes() {}

    public static Process java(Class<?> main, String... args) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(JVM_OPTIONS);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(List.of(args));
        return start(command);
    }

    public static Process start(List<String> command) throws IOException {
        return new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    /** Returns the lines that a process prints, once it has ended well. It is given ten minutes. */
    public static List<String> output(Process process) throws IOException {
        process.onExit().orTimeout(10, TimeUnit.MINUTES).whenComplete((ended, late) -> {
            if (late != null) {
                process.destroyForcibly();
            }
        });
        List<String> lines = process.inputReader().lines().toList();
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException("The process ended with status " + process.exitValue());
        }
        return lines;
    }
}
