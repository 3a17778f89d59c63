package io.tightbeam.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** A node in a process of its own, which prints what it does, a line at a time, until its input closes. */
final class Actor {
    private Actor() {}

    public static void main(String[] args) throws IOException {
        Thread acting = new Thread(() -> {
            try {
                act(args);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        acting.setDaemon(true);
        acting.start();
        System.in.transferTo(OutputStream.nullOutputStream());
    }

    private static void act(String[] args) throws IOException {
        Path directory = Path.of(args[1]);
        FileOutputStream log = new FileOutputStream(args[2], true);
        switch (args[0]) {
            case "receive" -> {
                SpeedNode node = SpeedNode.builder("billing", directory, Nodes.KEY)
                        .allow("shop")
                        .durable(true)
                        .inboxFiles(200)
                        .build();
                node.onMessage(message -> {
                    note(log, message.sequence() + " " + message.text() + " " + args[3]);
                    // Lets kills fall between a delivery and its record.
                    LockSupport.parkNanos(500_000);
                });
                node.start();
            }
            case "send" ->
                send(
                        SpeedNode.builder("shop", directory, Nodes.KEY)
                                .durable(true)
                                .build()
                                .start(),
                        log,
                        Long.parseLong(args[3]));
            case "claim" -> claim(directory, log, Path.of(args[3]));
            default -> throw new IllegalArgumentException(args[0]);
        }
    }

    private static void send(SpeedNode node, FileOutputStream log, long first) throws IOException {
        for (long number = first; ; ) {
            try {
                node.send("billing", String.valueOf(number));
                note(log, String.valueOf(number++));
            } catch (SpeedException e) {
                LockSupport.parkNanos(5_000_000);
            }
        }
    }

    /** Starts and stops under a name of its own first, so that no class is left to load once the race is on. */
    private static void claim(Path directory, FileOutputStream log, Path signal) throws IOException {
        SpeedNode.builder("warm" + ProcessHandle.current().pid(), directory, Nodes.KEY)
                .build()
                .start()
                .close();
        note(log, "ready");
        while (!Files.exists(signal)) {
            LockSupport.parkNanos(1_000_000);
        }
        try {
            SpeedNode.builder("billing", directory, Nodes.KEY).build().start();
            note(log, "won " + ProcessHandle.current().pid());
        } catch (IllegalStateException e) {
            note(log, e.getMessage().contains("is taken") ? "lost" : e.toString());
        }
    }

    private static void note(FileOutputStream log, String line) throws IOException {
        log.write((line + "\n").getBytes(UTF_8));
    }
}
