package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;

/** Runs each test while bookings and lookups flow through the colony, and checks that no booking ran twice. */
@ExtendWith(Colony.Shared.class)
abstract class UnderLoad {
    Colony colony;
    Load bookings;
    Load lookups;
    private Client client;

    @BeforeEach
    void startLoad(Colony shared) {
        colony = shared;
        client = colony.client();
        bookings = Load.bookings(client);
        lookups = Load.lookups(client);
        awaitAnswersFrom(colony.hives);
    }

    void awaitAnswersFrom(List<App> hives) {
        bookings.awaitAnswersFrom(hives);
        lookups.awaitAnswersFrom(hives);
    }

    /** Lets the load run on a little, ends it, and checks what must hold whatever has happened. */
    void finish(String scenario) throws Exception {
        bookings.awaitMore(20);
        bookings.close();
        lookups.close();
        System.out.printf(
                "%s: %d of %d lookups and %d of %d bookings failed%n",
                scenario,
                lookups.failures().size(),
                lookups.results().size(),
                bookings.failures().size(),
                bookings.results().size());
        assertThat(lookups.failures()).isEmpty();
        Map<String, Long> runs = runs();
        for (Load.Result booking : bookings.results()) {
            assertThat(runs.getOrDefault(booking.id(), 0L))
                    .as("runs of %s", booking)
                    .isBetween(booking.status() == Status.ACCEPTED ? 1L : 0L, 1L);
        }
    }

    /** Returns how often the hives have run each call. */
    Map<String, Long> runs() throws IOException {
        List<String> ids = new ArrayList<>();
        for (App hive : colony.hives) {
            ids.addAll(journal(hive, "ran "));
        }
        return ids.stream().collect(Collectors.groupingBy(id -> id, Collectors.counting()));
    }

    static List<String> journal(App hive, String prefix) throws IOException {
        return Files.readAllLines(hive.file("journal")).stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .toList();
    }

    /** Makes a hive hold a booking and a lookup until released, and returns once it does. */
    Held hold(App hive) throws IOException {
        int books = journal(hive, "held book ").size();
        int looks = journal(hive, "held lookup ").size();
        Files.createFile(hive.file("hold"));
        hive.eventually(() -> {
            assertThat(journal(hive, "held book ")).hasSizeGreaterThan(books);
            assertThat(journal(hive, "held lookup ")).hasSizeGreaterThan(looks);
        });
        return new Held(
                journal(hive, "held book ").get(books),
                journal(hive, "held lookup ").get(looks));
    }

    record Held(String booking, String lookup) {}

    static void release(App hive) throws IOException {
        Files.deleteIfExists(hive.file("hold"));
    }

    @AfterEach
    void stopLoad() throws Exception {
        for (App hive : colony.hives) {
            release(hive);
        }
        try (Client closing = client;
                Load first = bookings;
                Load second = lookups) {
            // Each is closed even if another fails to.
        }
    }
}
