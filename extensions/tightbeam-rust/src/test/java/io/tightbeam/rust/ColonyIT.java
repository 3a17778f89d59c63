package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.hive.Hive;
import io.tightbeam.rust.Features.Note;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColonyIT {
    private static void rustWork(String gateway, String features) throws Exception {
        RustPeer.run("call through=gateway name=client peer=hive size=" + Echoes.SHORT_STREAM + " to=" + gateway
                + " features=" + features);
    }

    @Test
    void javaHiveServesClientsOfBothLanguagesUnderARustGateway() throws Exception {
        try (RustPeer gateway = new RustPeer("gateway name=gateway peer=hive");
                Hive hive = Colonies.hive(gateway.address());
                Client client = Colonies.client(gateway.address())) {
            await().until(() -> hive.gateways().get(0).isRegistered());
            await().until(() -> Collections.frequency(gateway.lines(), "heartbeat true") >= 8);
            Colonies.work(client, "sealed");
            rustWork(gateway.address(), "plain");
            // The gateway takes a call that is accepted without a frame for a failure.
            assertThatCode(() -> client.servlet("sink", Note.class, Void.class).call(new Note(new byte[0])))
                    .doesNotThrowAnyException();
            assertThat(gateway.lines()).doesNotContain("heartbeat false");
            assertThat(hive.gateways().get(0).failure()).isEmpty();

            hive.close();
            var refusal = catchThrowableOfType(
                    CallException.class, () -> new Echoes(client).notes().call(new Note(new byte[0])));
            assertThat(refusal.status()).isEqualTo(Status.UNAVAILABLE);
            assertThat(refusal.isUnprocessed()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void rustHiveServesClientsOfBothLanguagesUnderAJavaGateway(boolean open) throws Exception {
        try (Cluster gateway = open
                        ? Colonies.gateway()
                        : Colonies.gateway(Wire.security("gateway").build());
                RustPeer hive = new RustPeer(
                        "hive name=hive peer=gateway to=" + gateway.server().address());
                Client client = Colonies.client(gateway.server().address())) {
            String name = hive.address();
            Colonies.work(client, "echo");
            rustWork(gateway.server().address(), Features.SEALED.list());

            String spawned = gateway.spawn(name, "echo").get();
            assertThat(gateway.list(name).get()).hasSize(2).contains(spawned);
            await().until(() -> gateway.routes().get("echo").size() == 2);
            new Echoes(client).unary(100, 8, 256);
            gateway.stop(name, spawned).get();
            await().until(() -> gateway.routes().get("echo").size() == 1);
            assertThat(gateway.hives()).singleElement().matches(member -> member.failures() == 0);

            hive.close();
            assertThat(gateway.routes()).isEmpty();
        }
    }

    @Test
    void javaClientReachesARustHiveThroughARustGateway() throws Exception {
        try (RustPeer gateway = new RustPeer("gateway name=gateway peer=hive");
                RustPeer hive = new RustPeer("hive name=hive peer=gateway to=" + gateway.address());
                Client client = Colonies.client(gateway.address())) {
            hive.address();
            Colonies.work(client, "echo");
        }
    }

    @Test
    void rustClientReachesAJavaHiveThroughAJavaGateway() throws Exception {
        try (Cluster gateway = Colonies.gateway();
                Hive hive = Colonies.hive(gateway.server().address())) {
            await().until(() -> hive.gateways().get(0).isRegistered());
            rustWork(gateway.server().address(), "plain");
        }
    }
}
