package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.hive.Hive;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.RemoteKey;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.Addresses;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Frame interceptors, observers, receivers and slow keys, in a colony. */
class CallPathTest extends ColonyFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Note(String text) {}

    private static final Note NOTE = new Note("x");
    private static final Servlet NOTES =
            Servlet.builder("notes", Note.class, Note.class).handle((note, exchange) -> note);

    @Test
    void relayedCallPassesTheGatewaysGatesInterceptorsAndObserversOnce() {
        List<String> seen = new CopyOnWriteArrayList<>();
        Cluster cluster = closing(gateway(gatewayServer("127.0.0.1:0")
                        .gate((frame, call) -> {
                            if (!call.servlet().startsWith("tightbeam.")) {
                                seen.add("gate");
                            }
                            return Verdict.accept();
                        })
                        .frameInterceptor((call, chain) -> chain.proceed()
                                .whenComplete(
                                        (reply, failure) -> seen.add(call.servlet() + " relayed=" + call.isRelayed()
                                                + " signer=" + call.signer().isPresent() + " sealed="
                                                + reply.frame()
                                                        .filter(Frame::isConfidential)
                                                        .isPresent() + " loop=" + Futures.onEventLoop())))
                        .refusalObserver(refusal -> seen.add(
                                refusal.servlet() + " " + refusal.status().label())))
                .start());
        join(cluster, NOTES);
        Client client = client(cluster);

        assertThat(client.servlet("notes", Note.class, Note.class).call(NOTE)).isEqualTo(NOTE);
        assertFails(client.servlet("other", String.class, String.class).callAsync("a"), Status.FORBIDDEN, true);

        assertThat(seen)
                .containsExactly(
                        "gate",
                        "notes relayed=true signer=false sealed=true loop=false",
                        "gate",
                        "other relayed=true signer=false sealed=false loop=false",
                        "other forbidden");
    }

    @Test
    void gatewaysReceiverRelaysWorkButTakesNoColonyMessage() {
        Cluster cluster = closing(gateway().start());
        Hive hive = join(cluster, answering("a", "done"));
        Frame leave = Frame.builder()
                .message(
                        HiveRequest.class,
                        new HiveRequest.Deregister(
                                ColonyUrns.hive(Addresses.parse(hive.server().address()))))
                .sign(HIVE)
                .build();
        Client client =
                closing(Client.builder(cluster.server().receiver()::receive).build());

        assertThat(failure(client.servlet(HiveRequest.SERVLET, Frame.class, Frame.class)
                                .callAsync(leave))
                        .reason())
                .startsWith("No hive serves");
        assertThat(client.servlet("a", String.class, String.class).call("x")).isEqualTo("done");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void hivesKeyOutageOpensNoBreaker(boolean signing) {
        RemoteKey key = new RemoteKey(HIVE, true);
        Cluster cluster = closing(gateway().breaker(1, Duration.ofHours(1)).start());
        ServerBuilder server = hiveServer(NOTES)
                .security(Security.builder()
                        .identity(key.identity)
                        .signerTrustStore(CLIENTS.trustStore())
                        .build());
        Hive hive = join(hive(cluster, server).breaker(1, Duration.ofHours(1)));
        var notes = client(cluster).servlet("notes", Note.class, Note.class);
        key.signerDown = signing;
        key.decrypterDown = !signing;

        for (int i = 0; i < 3; i++) {
            assertFails(notes.callAsync(NOTE), Status.UNAVAILABLE, false);
        }
        key.signerDown = false;
        key.decrypterDown = false;

        assertThat(List.of(
                        hive.servlets().get(0).breaker(), cluster.hives().get(0).breaker()))
                .containsOnly(BreakerState.CLOSED);
        assertThat(notes.call(NOTE)).isEqualTo(NOTE);
    }

    @Test
    void interceptorsFailureOpensNoServletsBreaker() {
        Cluster cluster = closing(gateway().start());
        ServerBuilder server = hiveServer(answering("a", "done"))
                .frameInterceptor((call, chain) ->
                        chain.proceed().thenApply(reply -> FrameReply.refused(Status.FAILED, "", false)));
        Hive hive = join(hive(cluster, server).breaker(1, Duration.ofHours(1)));

        assertFails(ref(cluster, "a").callAsync("x"), Status.FAILED, false);

        assertThat(hive.servlets().get(0).breaker()).isEqualTo(BreakerState.CLOSED);
    }

    @Test
    void gatewaysOwnKeyOutageCostsNoHiveItsPlace() {
        RemoteKey key = new RemoteKey(GATEWAY, true);
        BlockingQueue<Optional<CallException>> heartbeats = new LinkedBlockingQueue<>();
        Cluster cluster = closing(gateway(gatewayServer("127.0.0.1:0")
                        .security(Security.builder()
                                .identity(key.identity)
                                .trustStore(CLIENTS.trustStore())
                                .build()))
                .breaker(1, Duration.ofHours(1))
                .heartbeats(Heartbeats.defaults()
                        .withInterval(Duration.ofMinutes(1))
                        .withTimeout(Duration.ofMinutes(1)))
                .listener(new ClusterListener() {
                    @Override
                    public void onHeartbeat(RegisteredHive hive, Duration latency, Optional<CallException> failure) {
                        heartbeats.add(failure);
                    }
                })
                .start());
        closing(new FakeHive(cluster, HIVE, answering("a", "done"))).register("a");
        assertThat(take(heartbeats)).isEmpty();
        var ref = ref(cluster, "a");
        ref.call("x");
        key.signerDown = true;

        for (int i = 0; i < 5; i++) {
            skip(Duration.ofMinutes(1));
            assertThat(take(heartbeats).orElseThrow().status()).isEqualTo(Status.UNAVAILABLE);
        }
        assertThat(ref.call("x")).isEqualTo("done");

        Member member = (Member) cluster.hives().get(0);
        member.own.channel.reconnect();
        until(() ->
                ref.callAsync("x").handle((text, failure) -> failure != null).get());
        assertFails(ref.callAsync("x"), Status.UNAVAILABLE, true);
        assertThat(member.breaker()).isEqualTo(BreakerState.CLOSED);
        key.signerDown = false;
        assertThat(ref.call("x")).isEqualTo("done");
    }
}
