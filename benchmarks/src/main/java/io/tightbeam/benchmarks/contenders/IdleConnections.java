package io.tightbeam.benchmarks.contenders;

import io.tightbeam.benchmarks.load.Processes;
import io.tightbeam.servlet.Server;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A server's heap for each encrypted connection that has made a call and then rests. The clients have their own process. */
public final class IdleConnections {
    private static final Duration LONG = Duration.ofHours(1);

    private IdleConnections() {}

    public static double bytesEach(Keys keys, int count) throws IOException {
        try (Server server = TightbeamEcho.server(keys)
                        .servlet(TightbeamEcho.mirror(true))
                        .idleTimeout(LONG)
                        .maxConnections(count + 1)
                        .start();
                Client first = Client.builder(server.address())
                        .security(keys.security("client"))
                        .idleTimeout(LONG)
                        .build()) {
            call(first);
            long before = heap();
            Process clients =
                    Processes.java(IdleConnections.class, keys.directory().toString(), server.address(), "" + count);
            try {
                if (clients.inputReader().readLine() == null || server.connections() != count + 1) {
                    throw new IllegalStateException("Only " + server.connections() + " connections are open");
                }
                return (double) (heap() - before) / count;
            } finally {
                clients.destroyForcibly();
            }
        }
    }

    private static long heap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    private static void call(Client client) {
        if (client.servlet("mirror", byte[].class, byte[].class).call(new byte[256]).length != 256) {
            throw new AssertionError("A wrong reply");
        }
    }

    /** Opens the connections, says so, and holds them until its input ends. */
    public static void main(String[] args) throws IOException {
        ClientBuilder builder = Client.builder(args[1])
                .security(new Keys(Path.of(args[0])).security("client"))
                .idleTimeout(LONG);
        List<Client> clients =
                Stream.generate(builder::build).limit(Integer.parseInt(args[2])).toList();
        clients.parallelStream().forEach(IdleConnections::call);
        System.out.println(clients.size());
        System.in.read();
    }
}
