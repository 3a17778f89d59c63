package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true", disabledReason = "Needs -Pfaults")
class RestartIT extends UnderLoad {
    @Test
    void rollingRestartOfHivesFailsNoCall() throws Exception {
        for (App hive : colony.hives) {
            hold(hive);
            Instant since = Instant.now();
            hive.signal("TERM");
            // It deregisters first, while it still holds calls.
            for (App gateway : colony.gateways) {
                hive.eventually(() -> assertThat(gateway.logged("Hive " + hive.address() + " left"))
                        .anyMatch(since::isBefore));
            }
            release(hive);
            hive.awaitExit();
            hive.start().awaitReady();
            awaitAnswersFrom(colony.hives);
        }
        finish("Rolling restart of hives");
        assertThat(bookings.failures()).isEmpty();
    }

    @Test
    void restartOfEachGatewayInTurnFailsNoCallAndItsRoutesReturnWithinTwoRegistrationIntervals() throws Exception {
        // A client keeps to one gateway, so only restarting both is sure to take away the one in use.
        for (App gateway : colony.gateways) {
            gateway.terminate();
            awaitAnswersFrom(colony.hives);
            gateway.start().awaitReady();
            colony.awaitRoutesTo(colony.hives);

            Instant listening = gateway.logged("Serving ").get(0);
            List<Instant> joins = gateway.logged(" joined as ");
            assertThat(joins).hasSameSizeAs(colony.hives);
            Duration took = Duration.between(listening, Collections.max(joins));
            System.out.printf("Restarted gateway: all routes back after %d ms%n", took.toMillis());
            assertThat(took).isLessThanOrEqualTo(Colony.REGISTRATION_INTERVAL.multipliedBy(2));
        }
        finish("Rolling restart of gateways");
        assertThat(bookings.failures()).isEmpty();
    }
}
