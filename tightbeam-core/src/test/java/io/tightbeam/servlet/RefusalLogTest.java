package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Beamable;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RefusalLogTest extends ServerFixture {
    @Beamable(nonRepudiable = true)
    record Order(String card) {}

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final Server server = start(server().security(pki.as(pki.bank()))
            .servlet(Servlet.builder("checked", Order.class, Void.class)
                    .receptor(order -> Verdict.refuse(Status.INVALID, "card is too short"))
                    .handle((order, exchange) -> null))
            .servlet(Servlet.builder("denying", Order.class, Void.class).handle((order, exchange) -> {
                throw new StatusException(Status.FORBIDDEN, "Card " + order.card + " is blocked");
            })));
    private final Logs logs = closing(new Logs());

    private void call(Client client, String servlet) {
        failure(client.servlet(servlet, Order.class, Void.class).callAsync(new Order("4111")));
    }

    private Client as(Identity identity) {
        return closing(
                Client.builder(server.address()).security(pki.as(identity)).build());
    }

    private List<String> refusals() {
        return logs.aboveDebug().stream()
                .filter(line -> line.startsWith("Refused"))
                .toList();
    }

    @Test
    void eachKindOfRefusalLeavesALineThatNamesItsSignerAndQuotesNoHandler() {
        Client ada = as(pki.ada());

        List.of("absent", "checked", "denying").forEach(servlet -> call(ada, servlet));

        assertThat(refusals())
                .satisfiesExactly(
                        line -> assertThat(line).contains("'absent'", "as not-found"),
                        line -> assertThat(line).contains("signed by 'CN=ada'", "as invalid: card is too short"),
                        line -> assertThat(line).contains("signed by 'CN=ada'").endsWith("as forbidden"));
    }

    @Test
    void oneCallersFloodIsThinnedAndHidesNobodyElses() {
        Client eve = as(pki.ca().issue("eve"));
        IntStream.range(0, 300).forEach(i -> call(eve, "absent"));
        assertThat(refusals()).hasSizeBetween(20, 90);

        // Two callers share an allowance once in 251 times.
        Stream.of("bob", "carol", "dan").forEach(name -> call(as(pki.ca().issue(name)), "checked"));

        assertThat(refusals()).anyMatch(line -> line.contains("'checked'"));
    }
}
