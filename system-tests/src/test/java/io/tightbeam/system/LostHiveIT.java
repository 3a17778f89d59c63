package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.spring.internal.credentials.Held;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A hive dies or freezes with calls in flight. */
@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
class LostHiveIT extends UnderLoad {
    /** For the gateway to be scheduled and to write its log. With the default settings, eviction takes 10 to 15 s. */
    private static final Duration SLACK = Duration.ofSeconds(1);

    @Test
    void killedHiveFailsNoIdempotentCallRunsNoOtherTwiceAndIsEvictedByHeartbeats() throws Exception {
        App victim = colony.hives.get(0);
        Held held = hold(victim);
        victim.close();
        // A failing heartbeat also waits for the next attempt to connect, which is up to a second away.
        awaitEviction(
                "SIGKILL",
                victim,
                Instant.now(),
                Colony.HEARTBEAT_INTERVAL.multipliedBy(Colony.MAX_FAILURES).plusSeconds(1));
        finish("SIGKILL");
        assertOnlyTheLookupMoved(held);
    }

    @Test
    void frozenHiveFailsNoIdempotentCallRunsNoOtherTwiceAndIsEvictedWithinItsLease() throws Exception {
        App victim = colony.hives.get(1);
        Held held = hold(victim);
        victim.signal("STOP");
        try {
            awaitEviction("SIGSTOP", victim, Instant.now(), Colony.REGISTRATION_INTERVAL.multipliedBy(3));
        } finally {
            victim.signal("CONT");
        }
        // Once thawed it reads what was sent to it meanwhile, which is its chance to run something twice.
        release(victim);
        awaitAnswersFrom(colony.hives);
        finish("SIGSTOP");
        assertOnlyTheLookupMoved(held);
    }

    private void awaitEviction(String fault, App victim, Instant since, Duration configured) {
        List<App> survivors =
                colony.hives.stream().filter(hive -> hive != victim).toList();
        colony.awaitRoutesTo(survivors);
        for (App gateway : colony.gateways) {
            List<Instant> evictions = gateway.logged("Hive " + victim.address() + " was evicted");
            Duration took = Duration.between(since, evictions.get(evictions.size() - 1));
            System.out.printf("%s: evicted after %d ms of %d%n", fault, took.toMillis(), configured.toMillis());
            assertThat(took).isBetween(Duration.ZERO, configured.plus(SLACK));
        }
        awaitAnswersFrom(survivors);
    }

    private void assertOnlyTheLookupMoved(Held held) throws IOException {
        assertThat(runs()).containsEntry(held.lookup(), 2L).containsEntry(held.booking(), 1L);
        assertThat(bookings.failures())
                .allMatch(failure -> failure.status() == Status.UNAVAILABLE)
                .anyMatch(failure -> failure.id().equals(held.booking()));
    }
}
