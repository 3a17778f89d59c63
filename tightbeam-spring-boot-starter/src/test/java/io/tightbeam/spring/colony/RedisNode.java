package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.until;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A real redis-server on loopback, with a directory of its own. */
final class RedisNode implements AutoCloseable {
    private final Process process;
    private int port = Colonies.freePort();

    RedisNode(Path parent, String options) throws IOException {
        Path directory = Files.createTempDirectory(parent, "redis");
        Path log = directory.resolve("log");
        String usual = "--bind 127.0.0.1 --repl-diskless-sync-delay 0 --port " + port + " " + options;
        List<String> command = Stream.concat(
                        Stream.of(System.getProperty("redis.server"), "--save", ""), Stream.of(usual.split(" ")))
                .toList();
        process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        until(() -> !process.isAlive() || Files.readString(log).contains("Ready to accept connections"));
        if (!process.isAlive()) {
            throw new IOException(Files.readString(log));
        }
    }

    int port() {
        return port;
    }

    /** Listens on another port. Connections that are open stay so, as they do when a name or a proxy is repointed. */
    void moveTo(int other) throws IOException {
        order("CONFIG SET port " + other);
        port = other;
    }

    void order(String command) throws IOException {
        String reply = ask(command);
        if (!reply.equals("+OK")) {
            throw new IOException(command + ": " + reply);
        }
    }

    /** Returns a reply of one line as it came, or the content of a bulk one. */
    String ask(String command) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write((command + "\r\n").getBytes(UTF_8));
            BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            String first = in.readLine();
            if (!first.matches("\\$\\d+")) {
                return first;
            }
            StringBuilder content = new StringBuilder();
            for (int left = Integer.parseInt(first.substring(1)); left > 0; left--) {
                content.append((char) in.read());
            }
            return content.toString();
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
