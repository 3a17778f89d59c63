package io.tightbeam.system.ledger;

import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.Worker;
import io.tightbeam.system.library.Capitals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** A user's servlets. The tests pack this package into a jar, which is the only way that a hive gets to see it. */
public final class Ledger {
    public static final Duration REPORT_TIME = Duration.ofMillis(200);

    /** While a file of this name is in the hives' directory, no report ends. */
    public static final String REPORT_HOLD = "reports.hold";

    private Ledger() {}

    @Beamable(nonRepudiable = true, confidential = true)
    public record Entry(String id) {}

    @Beamable
    public record Query(String id, byte[] padding) {}

    @Beamable
    public record Answer(String id, String hive) {}

    @TightbeamServlet("book")
    record Book(Journal journal) {
        @Handler
        Answer book(Entry entry) throws Exception {
            return journal.run("book", entry.id());
        }
    }

    @TightbeamServlet(name = "lookup", idempotent = true)
    record Lookup(Journal journal) {
        @Handler
        Answer lookup(Query query) throws Exception {
            return journal.run("lookup", query.id());
        }
    }

    @TightbeamServlet("report")
    static class Report {
        @Handler
        Answer report(Query query) throws IOException, InterruptedException {
            Path hold = Path.of(REPORT_HOLD);
            if (Files.exists(hold)) {
                Files.createFile(Path.of(query.id() + ".held"));
            }
            while (Files.exists(hold)) {
                Thread.sleep(20);
            }
            Thread.sleep(REPORT_TIME.toMillis());
            return new Answer(query.id(), "");
        }
    }

    /** Uses a worker, a library, a client and a bean of a proxied configuration. */
    @TightbeamServlet("greet")
    record Greet(WorkerRef<String, String> shout, Echoes echoes, Greeting greeting) {
        @Handler
        String greet(Entry entry, Exchange exchange) {
            return echoes.echo(greeting.word() + " " + shout.call(entry.id()) + " from "
                    + exchange.signer().orElseThrow().getSubjectX500Principal());
        }
    }

    @Worker
    static class Shout {
        @Handler
        String shout(String text) {
            return Capitals.of(text);
        }
    }

    @TightbeamClient(name = "colony", servlet = "echo")
    interface Echoes {
        String echo(String text);
    }

    record Greeting(String word) {}

    @Configuration
    static class Greetings {
        @Bean
        Greeting greeting(@Value("${ledger.greeting}") String word) {
            return new Greeting(word);
        }
    }
}
