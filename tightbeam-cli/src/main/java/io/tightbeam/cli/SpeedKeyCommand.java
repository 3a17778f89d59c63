package io.tightbeam.cli;

import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.speed.SpeedKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes the key that the nodes of a SPEED directory share. */
@Command(name = "speed-key", description = "Makes a SPEED-KEY-V1 file that only you may read. Never overwrites a file.")
final class SpeedKeyCommand implements Subcommand {
    @Parameters(arity = "0..1", paramLabel = "FILE", description = "Where to write. Default: keys/speed.key.")
    Path file = Path.of("keys", "speed.key");

    @Override
    public void run(Console console) throws IOException {
        Path directory = file.getParent();
        if (directory != null && !Files.isDirectory(directory)) {
            Files.createDirectories(directory);
        }
        SpeedKey.generate().write(file);
        console.print("Made " + file + ". Whoever holds it can read every message and pose as any node.");
        console.print("");
        console.print("# Each node's application.yaml, with a name of its own");
        console.print("tightbeam:");
        console.print("  speed:");
        console.print("    node: billing");
        console.print("    directory: /dev/shm/speed");
        console.print("    key: " + KeysCommand.resource(file));
        console.print("    allow: [shop]");
    }
}
