package io.tightbeam.cli;

import static java.util.Objects.requireNonNull;

import io.tightbeam.command.CliException;
import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.Anchors;
import io.tightbeam.crypto.internal.trust.Strength;
import io.tightbeam.crypto.internal.trust.Validity;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.spi.Dialect;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What a server's schema servlet said.
 *
 * @param peer whom the connection's other end proved to be, checked by trust and by name
 */
record Discovery(Catalog catalog, Optional<Party> peer) {
    static final String TURN_ON = "start it with tightbeam.server.schema=true";

    /** Asks about one servlet or all. Returns nothing if the server will not tell. */
    static Optional<Discovery> ask(ServerOptions server, Keys keys, Optional<String> servlet, Deadline deadline) {
        // Where calls name no servlet, the question would reach the application's own.
        if (!Dialect.named(server.keys.dialect).frames().bindsPurpose()) {
            return Optional.empty();
        }
        AtomicReference<Optional<Party>> peer = new AtomicReference<>(Optional.empty());
        GatePolicy notePeer = (frame, call) -> {
            peer.set(SocketPeer.partyOf(call.peer()));
            return Verdict.accept();
        };
        try (Client client = server.client(keys.security()).replyGate(notePeer).build()) {
            Catalog catalog = client.servlet(Catalog.SERVLET, Catalog.Query.class, Catalog.class)
                    .call(new Catalog.Query(servlet), deadline);
            return Optional.of(new Discovery(catalog, requireNonNull(peer.get())));
        } catch (CallException e) {
            if (e.status() == Status.NOT_FOUND) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Returns the servlet of this name, or the default one for empty text. */
    Catalog.Entry entry(String servlet) {
        String name = servlet.isEmpty() ? catalog.defaultServlet() : servlet;
        return catalog.servlets().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(() -> servlet.isEmpty()
                        ? new CliException(
                                "The server has no default servlet", "give --servlet; 'list' shows the names")
                        : new CliException("No servlet is named '" + servlet + "'", "'list' shows those there are"));
    }

    /**
     * Returns the chain that the schema says to encrypt to, provided that it is the very server's that the user
     * named. A gateway holds a trusted certificate too, and must never become the recipient by saying so.
     */
    List<X509Certificate> recipient(@Nullable TrustStore trust, boolean strict) {
        if (catalog.relayed().orElse(false)) {
            throw noRecipient("the answer came through a gateway");
        }
        if (trust == null || peer.isEmpty()) {
            throw noRecipient("the server is not authenticated");
        }
        int length = catalog.keyAgreementChain().size();
        if (length == 0 || length > Certificates.MAX_CHAIN) {
            throw noRecipient("the server offers no key to encrypt to");
        }
        try {
            List<X509Certificate> chain = catalog.keyAgreementChain().stream()
                    .map(der -> Certificates.read(new DerReader(der)))
                    .toList();
            Instant now = Instant.now();
            // TrustStore.validate wants a key that may sign, which one for key agreement alone may not.
            new Anchors(trust.certificates()).accept(chain, now, path -> {
                Strength.checkKeys(path);
                return Validity.of(path, now);
            });
            X509Certificate offered = chain.get(0);
            if (!trust.partyOf(chain, peer.get()).isSameAs(peer.get(), strict)) {
                throw noRecipient("the server is " + peer.get() + " but offers the key of "
                        + Certificates.describe(offered) + ", or one from another issuer");
            }
            return chain;
        } catch (DerException | TrustException e) {
            throw noRecipient("the key that the server offers is refused (" + e.getMessage() + ")");
        }
    }

    private static CliException noRecipient(String reason) {
        return new CliException(
                "The request must be encrypted, but " + reason, "give the servlet's certificate as --recipient");
    }
}
