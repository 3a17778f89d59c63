package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.failure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import java.util.List;
import java.util.concurrent.SubmissionPublisher;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ServletsTest extends Nodes {
    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(String to, long cents) {}

    private static Servlet naming(String name) {
        return Servlet.builder("who", String.class, String.class)
                .handle((text, exchange) -> name + " " + exchange.peer().address());
    }

    private static String who(Client client) {
        return client.servlet("who", String.class, String.class).call("");
    }

    @Test
    void signedAndEncryptedFramesNeedNoHandshake() {
        DevCa ca = DevCa.create("ca", Profile.DEFAULT);
        Identity server = ca.issue("bank");
        Servlet payments = Servlet.builder("payments", Payment.class, String.class)
                .handle((payment, exchange) ->
                        exchange.signer().orElseThrow().getSubjectX500Principal() + " " + payment.cents());
        ServerBuilder builder = Server.builder(start(node("bank").allow("shop")).address())
                .security(Security.builder()
                        .identity(server)
                        .trustStore(ca.trustStore())
                        .build())
                .clientAuth(ClientAuth.NONE)
                .servlet(payments);

        try (Server running = builder.start();
                Client client = Client.builder(start(node("shop")).addressOf("bank"))
                        .security(Security.builder()
                                .identity(ca.issue("ada"))
                                .trustStore(ca.trustStore())
                                .build())
                        .recipient(server.certificate())
                        .build()) {
            assertThat(running.address()).isEqualTo("speed:bank");
            assertThat(client.servlet("payments", Payment.class, String.class).call(new Payment("bob", 5)))
                    .isEqualTo("CN=ada 5");
        }
        assertThatThrownBy(builder.clientAuth(ClientAuth.NEED)::start)
                .hasMessageContaining("cannot check a certificate");
        assertThatThrownBy(builder.handshake("tls")::start).hasMessageContaining("cannot run over speed");
    }

    @Test
    void clientPassesOverNodesThatAreAbsentForbiddenOrWithoutAServer() {
        SpeedNode shop = start(node("shop"));
        start(node("idle").allow("shop"));
        start(node("closed"));
        String all = Stream.of("absent", "idle", "closed", "bank")
                .map(shop::addressOf)
                .collect(Collectors.joining(","));

        try (Server server = Server.builder(start(node("bank").allow("shop")).address())
                        .servlet(naming("bank"))
                        .start();
                Client client = Client.builder(all).build();
                Client forbidden = Client.builder(shop.addressOf("closed")).build()) {
            assertThat(Stream.generate(() -> who(client)).limit(4)).containsOnly("bank speed:shop");
            CallException refusal = catchThrowableOfType(CallException.class, () -> who(forbidden));
            assertThat(refusal.status()).isEqualTo(Status.FORBIDDEN);
        }
    }

    @Test
    void addressNeverFindsANodeByItselfAndAHostMayStillBeCalledSpeed() {
        SpeedNode bank = start(node("bank"));

        assertThatThrownBy(() -> Client.builder("speed:bank").build()).hasMessageContaining("needs a SPEED node");
        assertThatThrownBy(() -> Server.builder(bank.addressOf("other")).start())
                .hasMessageContaining("only on speed:bank");
        assertThat(Addresses.parse("speed:7420")).isEqualTo(new Address("tcp", "speed", 7420));
    }

    @Test
    void streamIsRefusedBeforeAnythingIsSent() {
        try (Client client =
                Client.builder(start(node("shop")).addressOf("bank")).build()) {
            assertThat(failure(client.servlet("who", String.class, String.class).stream(new SubmissionPublisher<>())))
                    .hasMessageContaining("SPEED carries no streams");
        }
    }

    @Test
    void serverThatWouldDemandCertificatesOverTcpMustBeToldToDoWithout() {
        DevCa ca = DevCa.create("ca", Profile.DEFAULT);
        SpeedNode bank = start(node("bank").allow("shop"));
        Supplier<ServerBuilder> builder = () -> Server.builder(bank.address())
                .security(Security.builder()
                        .identity(ca.issue("bank"))
                        .trustStore(ca.trustStore())
                        .build())
                .servlet(naming("bank"));

        assertThatThrownBy(() -> builder.get().start().close()).hasMessageContaining("set client-auth to 'none'");

        for (ServerBuilder told :
                List.of(builder.get().clientAuth(ClientAuth.NONE), builder.get().handshake("none"))) {
            try (Server server = told.start()) {
                assertThat(server.address()).isEqualTo("speed:bank");
            }
        }
    }
}
