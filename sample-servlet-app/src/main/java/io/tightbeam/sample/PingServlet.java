package io.tightbeam.sample;

import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import java.util.concurrent.CompletableFuture;

/** Asks two workers at once and joins their answers. */
@TightbeamServlet("ping")
class PingServlet {
    private final WorkerRef<Ping, String> shout;
    private final WorkerRef<Ping, Long> tally;

    PingServlet(WorkerRef<Ping, String> shout, WorkerRef<Ping, Long> tally) {
        this.shout = shout;
        this.tally = tally;
    }

    @Handler(nonBlocking = true)
    CompletableFuture<Pong> ping(Ping ping) {
        return shout.relay(ping).thenCombine(tally.relay(ping), Pong::new);
    }
}
