package io.tightbeam.system.party;

import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.system.party.Party.Payment;
import io.tightbeam.system.party.Party.Receipt;
import io.tightbeam.transport.Status;
import java.util.List;

/** What {@link Party} serves: each kind of call, plain and sealed. */
final class Servlets {
    private Servlets() {}

    static List<Servlet> all() {
        return List.of(
                Servlet.echo(),
                Servlet.builder("peer", String.class, String.class)
                        .handle((greeting, exchange) -> greeting + " "
                                + exchange.peer()
                                        .certificate()
                                        .map(peer ->
                                                peer.getSubjectX500Principal().getName())
                                        .orElse("stranger")),
                Servlet.builder("closed", String.class, String.class).handle((text, exchange) -> {
                    throw new StatusException(Status.FORBIDDEN, "Closed today");
                }),
                Servlet.builder("payments", Payment.class, Receipt.class)
                        .handle((payment, exchange) -> receipt(1, payment, exchange)),
                Servlet.builder("total", Payment.class, Receipt.class)
                        .handleStream((payments, exchange) -> Flows.toList(payments)
                                .thenApply(all -> receipt(
                                        all.stream().mapToLong(Payment::cents).sum(),
                                        all.get(all.size() - 1),
                                        exchange))),
                Servlet.builder("receipts", Payment.class, Receipt.class)
                        .handleDuplex((payments, exchange) ->
                                Flows.map(payments, payment -> receipt(payment.cents(), payment, exchange))));
    }

    private static Receipt receipt(long number, Payment payment, Exchange exchange) {
        return new Receipt(
                number,
                payment,
                exchange.signer().orElseThrow().getSubjectX500Principal().getName());
    }
}
