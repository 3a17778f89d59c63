package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.frame.Beamable;
import io.tightbeam.hive.Hive;
import io.tightbeam.rust.Features.Note;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JavaToJavaTest extends ClientContract {
    @Override
    String serve(Wire wire, Features features) {
        ServerBuilder server = features == null
                ? wire.server().servlet(Servlet.echo())
                : wire.server().security(features.security("server", "client")).servlet(features.servlet("echo"));
        return closing(server.start()).address();
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"REQUEST", "ACCEPTED"})
    void handlersStatusSurvivesExceptOneThatWouldPromiseThatNothingRan(Status status) {
        Servlet refusing = Servlet.builder("echo", Note.class, Note.class).handle((note, exchange) -> {
            throw new StatusException(status, "a reason");
        });
        Server server = closing(Wire.CLEARTEXT.server().servlet(refusing).start());
        var echo = new Echoes(closing(Wire.CLEARTEXT.client(server.address()).build())).notes();
        var failure = catchThrowableOfType(CallException.class, () -> echo.call(new Note(new byte[0])));
        assertThat(failure.status()).isEqualTo(status == Status.UNAVAILABLE ? Status.FAILED : status);
        assertThat(failure.isUnprocessed()).isFalse();
    }

    @Beamable(nonRepudiable = true, confidential = true)
    record Secret(String text) {}

    @Test
    void typesDemandsAreMetBothWaysByIdentitiesWithTwoKeys() {
        Features none = new Features("plain");
        Servlet servlet = Servlet.builder("echo", Secret.class, Secret.class).handle((secret, exchange) -> secret);
        Server server = closing(Wire.USUAL
                .server()
                .security(none.security("server", "client"))
                .servlet(servlet)
                .start());
        Client client = closing(Wire.USUAL
                .client(server.address())
                .security(none.security("client", "server"))
                .recipient(Wire.agreement("server"))
                .build());
        assertThat(client.defaultServlet(Secret.class, Secret.class).call(new Secret("x")))
                .isEqualTo(new Secret("x"));
    }

    @Test
    void colonyCarriesEveryKindOfCallAndForgetsAHiveThatLeaves() throws Exception {
        Cluster gateway = closing(Colonies.gateway());
        Hive hive = closing(Colonies.hive(gateway.server().address()));
        await().until(() -> gateway.routes().size() == 3);
        Client client = closing(Colonies.client(gateway.server().address()));
        Colonies.work(client, "sealed");

        String name = gateway.hives().get(0).name();
        assertThat(gateway.list(name).get()).hasSize(3);
        assertThatThrownBy(() -> gateway.activate(name, "echo").get()).hasMessageContaining("no activate command");
        assertThatThrownBy(() -> client.defaultServlet(Note.class, Note.class).call(new Note(new byte[0])))
                .hasMessageContaining("name one");
        hive.close();
        assertThat(gateway.routes()).isEmpty();
    }

    @Test
    void serverTakenForAGatewayIsReported() throws Exception {
        var client =
                closing(Wire.USUAL.client(serve(Wire.USUAL, null)).gateway(true).build());
        assertThatThrownBy(() -> new Echoes(client).notes().call(new Note(new byte[0])))
                .hasMessageContaining("not a gateway's");
    }

    @Test
    void longStreamArrivesWhole() throws Exception {
        connect(Wire.USUAL).stream(4 << 20, 16_384);
    }
}
