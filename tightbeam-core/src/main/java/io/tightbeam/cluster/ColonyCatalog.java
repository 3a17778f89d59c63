package io.tightbeam.cluster;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.transport.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A gateway's answer to the schema servlet, put together from the answers of its hives. */
record ColonyCatalog(Registry registry, ColonyLinks links) {
    private static final int MAX_HIVES_ASKED = 64;
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    /** Asks one hive for each servlet wanted, or for all if that is null. A hive without a schema is left out. */
    CompletableFuture<Catalog> describe(@Nullable String wanted, String unnamed, Catalog own, Deadline deadline) {
        if (wanted != null && !own.servlets().isEmpty()) {
            return CompletableFuture.completedFuture(own);
        }
        Set<String> open = new TreeSet<>(wanted == null ? registry.servlets() : Set.of(wanted));
        List<CompletableFuture<Optional<Catalog>>> answers = new ArrayList<>();
        for (String servlet : List.copyOf(open)) {
            ServletRoute route = registry.route(servlet);
            Endpoint endpoint = route != null && open.contains(servlet) ? route.choose(List.of()) : null;
            if (endpoint != null && answers.size() < MAX_HIVES_ASKED) {
                open.removeAll(endpoint.hive.servlets());
                answers.add(ask(
                        endpoint,
                        wanted,
                        Collections.min(List.of(TIMEOUT, deadline.remaining().dividedBy(2)))));
            }
        }
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> merge(
                        own,
                        unnamed,
                        wanted != null,
                        answers.stream()
                                .flatMap(answer -> answer.join().stream())
                                .toList()));
    }

    private CompletableFuture<Optional<Catalog>> ask(Endpoint endpoint, @Nullable String wanted, Duration timeout) {
        Catalog.Query query = new Catalog.Query(Optional.ofNullable(wanted));
        return links.call(
                        endpoint.channel, Catalog.SERVLET, "schema", Catalog.Query.class, query, Catalog.class, timeout)
                .handle((catalog, failure) -> Optional.ofNullable(catalog));
    }

    private Catalog merge(Catalog own, String unnamed, boolean single, List<Catalog> hives) {
        Map<String, Catalog.Entry> entries = new TreeMap<>();
        hives.stream()
                .flatMap(catalog -> catalog.servlets().stream())
                .filter(entry -> registry.route(entry.name()) != null)
                .forEach(entry -> entries.put(entry.name(), entry));
        own.servlets().forEach(entry -> entries.put(entry.name(), entry));
        // No certificate is passed on: whom to encrypt to is never learnt from a gateway.
        Catalog serving = single && !hives.isEmpty() ? hives.get(0) : own;
        return new Catalog(
                List.copyOf(entries.values()),
                unnamed,
                serving.algorithms(),
                serving.salted(),
                List.of(),
                Optional.of(true));
    }
}
