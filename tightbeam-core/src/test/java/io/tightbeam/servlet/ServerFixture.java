package io.tightbeam.servlet;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.testing.Calls;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;

/** Real servers and clients on loopback, closed after each test. */
public abstract class ServerFixture {
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    @AfterEach
    protected void closeAll() throws Exception {
        for (AutoCloseable each : open) {
            each.close();
        }
    }

    protected <T extends AutoCloseable> T closing(T resource) {
        open.push(resource);
        return resource;
    }

    protected static ServerBuilder server() {
        return Server.builder("127.0.0.1:0").drainTimeout(Duration.ofSeconds(10));
    }

    protected static ServletBuilder<String, String> text(String name) {
        return Servlet.builder(name, String.class, String.class);
    }

    protected Server start(ServerBuilder builder) {
        return closing(builder.start());
    }

    protected Client connect(Server server) {
        return closing(Client.builder(server.address()).build());
    }

    /** Starts the server and returns a handle on its default servlet. */
    protected ServletRef<String, String> serve(ServerBuilder builder) {
        return connect(start(builder)).defaultServlet(String.class, String.class);
    }

    protected ServletRef<String, String> serve(Servlet servlet) {
        return serve(server().servlet(servlet));
    }

    protected static void assertFails(Future<?> call, Status status, boolean unprocessed) {
        CallException failure = Calls.failure(call);
        assertThat(failure.status()).as(failure.getMessage()).isEqualTo(status);
        assertThat(failure.isUnprocessed()).isEqualTo(unprocessed);
    }
}
