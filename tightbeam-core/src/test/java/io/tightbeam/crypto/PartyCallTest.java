package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.flux;
import static io.tightbeam.testing.Fluxes.just;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.cluster.RegisteredHive;
import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerFixture;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** The rule for who is one party, as replies, registrations and streams apply it. */
class PartyCallTest extends ServerFixture {
    @Beamable(nonRepudiable = true)
    record Note(String text) {}

    private static final Note NOTE = new Note("x");
    private static final Servlet NOTES =
            Servlet.builder("notes", Note.class, Note.class).handle((note, exchange) -> note);
    private static final Instant FROM = Instant.now().minusSeconds(3600);

    private final AtomicReference<TrustStore> bundle = new AtomicReference<>();
    private Cert today = rotate();

    /** Makes the next day's CA. The bundle holds it and the one before. */
    private Cert rotate() {
        Cert next = ca("x").subject("C=US,O=SPIFFE,SERIALNUMBER=" + System.nanoTime())
                .from(FROM)
                .selfSigned();
        bundle.set(TrustStore.builder()
                .authority("example.org", today == null ? chain(next) : chain(today, next))
                .build());
        return next;
    }

    private Identity svid(String workload) {
        Cert cert = leaf("x")
                .subject("")
                .uri("spiffe://example.org/" + workload)
                .from(FROM)
                .by(today);
        return Identity.of(chain(cert), cert.keys().getPrivate());
    }

    /** A workload whose SVID is replaced while it runs. */
    private final class Workload {
        private final AtomicReference<Identity> issued = new AtomicReference<>();
        final Reloadable<Identity> identity;

        Workload(String name) {
            issued.set(svid(name));
            identity = Reloadable.onDemand(name, issued::get);
        }

        void reissueAs(String name) {
            issued.set(svid(name));
            assertThat(identity.reload()).isTrue();
        }
    }

    private Security as(Reloadable<Identity> identity) {
        return Security.builder()
                .strict(true)
                .profile(Profile.STANDARD)
                .identity(identity)
                .trustStore(bundle::get)
                .build();
    }

    private Client ada(Server server, Identity recipient, Reloadable<Identity> own) {
        return closing(Client.builder(server.address())
                .insecureAnyServerName()
                .security(as(own))
                .recipient(recipient.certificate())
                .build());
    }

    @Test
    void replyMustComeFromTheRecipientsWorkloadAcrossRotations() {
        Workload serving = new Workload("bank");
        Workload ada = new Workload("ada");
        var notes = ada(
                        start(server().security(as(serving.identity)).servlet(NOTES)),
                        serving.identity.get(),
                        ada.identity)
                .servlet("notes", Note.class, Note.class);

        for (int day = 0; day < 4; day++) {
            assertThat(notes.call(NOTE)).isEqualTo(NOTE);
            today = rotate();
            serving.reissueAs("bank");
            ada.reissueAs("ada");
        }
        serving.reissueAs("other");

        assertThat(failure(notes.callAsync(NOTE)).getMessage())
                .startsWith("unauthorized")
                .contains("spiffe://example.org/other", "spiffe://example.org/bank");
    }

    @Test
    void streamFollowsARenewalButTakesNoOtherWorkloadsFrame() {
        Identity bank = svid("bank");
        Server server = start(server().security(Security.builder()
                        .profile(Profile.STANDARD)
                        .identity(bank)
                        .trustStore(bundle::get)
                        .build())
                .servlet(Servlet.builder("count", Frame.class, Long.class)
                        .handleStream((frames, exchange) -> flux(frames).count().toFuture())));
        var count = closing(Client.builder(server.address())
                        .insecureAnyServerName()
                        .security(Security.builder()
                                .profile(Profile.STANDARD)
                                .identity(svid("relay"))
                                .trustStore(bundle::get)
                                .build())
                        .build())
                .servlet("count", Frame.class, Long.class);
        Function<String, Frame> by = workload -> Frame.builder()
                .message(NOTE)
                .forServlet("count")
                .sign(svid(workload))
                .build();

        assertThat(result(count.stream(just(by.apply("ada"), by.apply("ada"))))).isEqualTo(2);
        assertFails(count.stream(just(by.apply("ada"), by.apply("eve"))), Status.FORBIDDEN, false);
    }

    @Test
    void hiveKeepsItsPlaceAcrossRenewalsAndNoOtherWorkloadCanTakeIt() {
        Cert host = leaf("gateway").hosts("127.0.0.1").from(FROM).by(today);
        Security gatewayKeys =
                as(Reloadable.of(Identity.of(chain(host), host.keys().getPrivate())));
        Cluster cluster = closing(Cluster.builder(server().security(gatewayKeys))
                .trustStore(bundle::get)
                .start());
        Workload bank = new Workload("bank");
        Hive hive = closing(Hive.builder(server().security(as(bank.identity)).servlet(NOTES))
                .cluster(cluster.server().address())
                .trustStore(bundle::get)
                .registrationInterval(Duration.ofMillis(200))
                .start());
        until(() -> cluster.routes().containsKey("notes"));
        RegisteredHive registered = cluster.hives().get(0);

        today = rotate();
        bank.reissueAs("bank");
        until(() -> registered.signer().equals(bank.identity.get().certificate()));
        Identity other = svid("other");
        var control = closing(Client.builder(cluster.server().address())
                        .security(as(Reloadable.of(other)))
                        .build())
                .servlet(HiveRequest.SERVLET, HiveRequest.class, HiveRequest.Reply.class);
        HiveRequest.Reply reply = control.call(new HiveRequest.Deregister(
                ColonyUrns.hive(Addresses.parse(hive.server().address()))));

        assertThat(reply.reason()).contains("No hive is registered at that address by this signer");
        assertThat(cluster.hives()).containsExactly(registered);
    }
}
