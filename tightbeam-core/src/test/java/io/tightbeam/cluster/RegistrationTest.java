package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.crypto.Security;
import io.tightbeam.der.Codec;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Resigning;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegistrationTest extends ColonyFixture {
    private final Cluster cluster = closing(gateway().start());
    private final FakeHive hive = closing(new FakeHive(cluster, HIVE));

    private HiveRequest update(List<String> added, List<String> removed) {
        return new HiveRequest.Update(
                ColonyUrns.hive(hive.address()),
                added.stream().map(name -> FakeHive.info(name, hive.address())).toList(),
                removed.stream()
                        .map(name -> ColonyUrns.servletAt(name, hive.address()))
                        .toList());
    }

    @Test
    void unsignedAndUnknownSignersChangeNoRoute() {
        Frame unsigned = Frame.builder()
                .messageBytes(Codec.of(HiveRequest.class).encode(hive.registration("a")))
                .build();
        FakeHive client = closing(new FakeHive(cluster, ADA));
        Cluster trustless = closing(Cluster.builder(
                        server().security(Security.builder().identity(GATEWAY).build()))
                .start());

        assertThat(hive.send(unsigned)).isEqualTo(Status.UNAUTHORIZED);
        assertThat(hive.send(hive.frame(hive.registration("a")).sign(ADA).build()))
                .isEqualTo(Status.UNAUTHORIZED);
        assertThat(client.send(client.registration("a"))).isEqualTo(Status.FORBIDDEN);
        assertThat(client.send(hive.frame(hive.registration("a")).build())).isEqualTo(Status.FORBIDDEN);
        assertThat(closing(new FakeHive(trustless, HIVE)).send(hive.registration("a")))
                .isEqualTo(Status.FORBIDDEN);
        assertThat(cluster.hives()).isEmpty();
        assertThat(trustless.hives()).isEmpty();
    }

    @Test
    void nobodyElseCanChangeOrTakeOverAHive() {
        hive.register("a");
        FakeHive other = closing(new FakeHive(cluster, HIVES.issue("other")));

        assertThat(Stream.of(
                                hive.registration("b"),
                                update(List.of("b"), List.of()),
                                new HiveRequest.Deregister(ColonyUrns.hive(hive.address())))
                        .map(other::send))
                .containsOnly(Status.FORBIDDEN);
        assertThat(other.send(hive.frame(hive.registration("b")).build())).isEqualTo(Status.FORBIDDEN);
        assertThat(other.send(FakeHive.registration(other.address(), FakeHive.info("b", hive.address()))))
                .isEqualTo(Status.FORBIDDEN);
        assertThat(cluster.routes()).isEqualTo(Map.of("a", List.of(hive.server.address())));
    }

    @Test
    void addressThatAnotherPartyAnswersIsNeverRouted() {
        FakeHive other = closing(new FakeHive(cluster, HIVES.issue("other")));

        assertThat(other.send(hive.registration("a"))).isEqualTo(Status.UNAVAILABLE);
        assertThat(hive.heartbeats).hasValue(0);
        assertThat(cluster.hives()).isEmpty();
    }

    @Test
    void renewedKeyOfTheSameHolderKeepsTheHive() {
        hive.register("a");

        assertThat(hive.send(hive.frame(hive.registration("b"))
                        .sign(HIVES.issue("hive"))
                        .build()))
                .isEqualTo(Status.ACCEPTED);
        assertThat(cluster.routes()).containsOnlyKeys("b");
    }

    @Test
    void staleFutureRepeatedAndOvertakenFramesFail() {
        long now = System.currentTimeMillis();
        Frame overtaken = hive.frame(hive.registration("old")).build();
        Frame first = hive.frame(hive.registration("a")).build();

        assertThat(hive.send(hive.frame(hive.registration("a"))
                        .order(now - 60_000)
                        .lifetimeSeconds(3600)
                        .build()))
                .isEqualTo(Status.TIMEOUT);
        assertThat(hive.send(
                        hive.frame(hive.registration("a")).order(now + 90_000).build()))
                .isEqualTo(Status.TIMEOUT);
        assertThat(hive.send(first)).isEqualTo(Status.ACCEPTED);
        assertThat(hive.send(overtaken)).isEqualTo(Status.FORBIDDEN);
        assertThat(hive.send(new HiveRequest.Deregister(ColonyUrns.hive(hive.address()))))
                .isEqualTo(Status.ACCEPTED);
        assertThat(hive.send(first)).isEqualTo(Status.FORBIDDEN);
        assertThat(cluster.routes()).isEmpty();
    }

    @Test
    void replicasThatShareAKeyAndAMillisecondBothKeepTheirRoutes() {
        FakeHive replica = closing(new FakeHive(cluster, HIVE));
        long now = System.currentTimeMillis();

        assertThat(Stream.of(hive, replica)
                        .map(each -> each.send(
                                each.frame(each.registration("a")).order(now).build())))
                .containsOnly(Status.ACCEPTED);
        assertThat(cluster.routes().get("a")).hasSize(2);
    }

    @Test
    void changesAreAllOrNothingAndNeverDuplicateARoute() {
        hive.register("a", "a", "b").register("a", "b");

        assertThat(hive.send(update(List.of("c"), List.of("a", "absent")))).isEqualTo(Status.FORBIDDEN);
        assertThat(hive.send(hive.registration("c", Command.SERVLET))).isEqualTo(Status.FORBIDDEN);
        assertThat(hive.send(hive.registration("c", "bad name"))).isEqualTo(Status.INVALID);
        assertThat(cluster.routes())
                .containsOnlyKeys("a", "b")
                .allSatisfy((name, hives) -> assertThat(hives).hasSize(1));

        assertThat(hive.send(update(List.of("a", "c"), List.of("a", "b")))).isEqualTo(Status.ACCEPTED);
        assertThat(cluster.routes()).containsOnlyKeys("a", "c");
    }

    @Test
    void refusedFrameMayBeSentAgain() {
        Cluster small = closing(gateway().maxHives(1).start());
        FakeHive first = closing(new FakeHive(small, HIVE)).register("a");
        FakeHive second = closing(new FakeHive(small, HIVE));
        Frame frame = second.frame(second.registration("a")).build();

        assertThat(second.send(frame)).isEqualTo(Status.BUSY);
        first.send(new HiveRequest.Deregister(ColonyUrns.hive(first.address())));
        assertThat(second.send(frame)).isEqualTo(Status.ACCEPTED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"inprocess:secret", "127.0.0.1:0", "127.0.0.1:1,127.0.0.1:2", "a\nb:1", ""})
    void addressThatIsNotOneOfTheGatewaysTransportIsInvalid(String address) {
        assertThat(hive.send(new HiveRequest.Register(
                        address.getBytes(UTF_8), List.of(), Optional.empty(), OptionalLong.empty())))
                .isEqualTo(Status.INVALID);
    }

    @Test
    void policyNarrowsWhatAHiveMayOffer() {
        Cluster strict = closing(gateway()
                .registrationPolicy((signer, address, servlets) ->
                        servlets.contains("payments") ? Verdict.refuse(Status.FORBIDDEN) : Verdict.accept())
                .start());
        FakeHive limited = closing(new FakeHive(strict, HIVE)).register("a");

        assertThat(limited.send(limited.registration("a", "payments"))).isEqualTo(Status.FORBIDDEN);
        assertThat(strict.routes()).containsOnlyKeys("a");
    }

    @Test
    void gatesJudgeHivesButLoadDoesNotTurnThemAway() {
        var verdict = new AtomicReference<>(Verdict.refuse(Status.UNAUTHORIZED));
        Cluster gated = closing(gateway(gatewayServer("127.0.0.1:0").gate((frame, call) -> verdict.get()))
                .start());
        FakeHive member = closing(new FakeHive(gated, HIVE));

        assertThat(member.send(member.registration("a"))).isEqualTo(Status.UNAUTHORIZED);
        verdict.set(Verdict.refuse(Status.BUSY));
        member.register("a");
        assertFails(ref(gated, "a").callAsync(""), Status.BUSY, true);
    }

    @Test
    void leaseThatIsNotRenewedEvicts() {
        hive.register("a");

        skip(Duration.ofHours(1));

        until(() -> events.contains("LEASE_EXPIRED " + hive.address()));
        assertThat(cluster.routes()).isEmpty();
    }

    @Test
    void commandsHaveTheirDocumentedBytesAndSkipLaterFields() {
        assertThat(Hex.of(Codec.of(Command.class).encode(new Command.Heartbeat(Command.ClusterStatus.HEALTHY))))
                .isEqualTo("a00530030a0100");
        assertThat(Hex.of(Codec.of(Command.class).encode(new Command.ListServlets(Optional.empty()))))
                .isEqualTo("a104a1023000");
        assertThat(Codec.of(Command.class).decode(Hex.bytes("a00a 3008 0a0100 a503020101")))
                .isEqualTo(new Command.Heartbeat(Command.ClusterStatus.HEALTHY));
    }

    @Test
    void repeatFailsEvenWithItsSignatureEncodedAnew() {
        Frame frame = hive.frame(hive.registration("a")).build();

        assertThat(hive.send(frame)).isEqualTo(Status.ACCEPTED);

        assertThat(hive.send(Resigning.disguised(Resigning.released(frame, HIVE))))
                .isEqualTo(Status.FORBIDDEN);
    }

    @Test
    void servletsUrnAndAddressMustAgree() {
        ServletInfo honest = FakeHive.info("a", hive.address());
        ServletInfo elsewhere = FakeHive.info("a", Addresses.parse("127.0.0.1:1"));

        for (ServletInfo ghost : List.of(
                new ServletInfo(elsewhere.id(), honest.address(), Hex.bytes("8000"), Optional.empty()),
                new ServletInfo(honest.id(), elsewhere.address(), Hex.bytes("8000"), Optional.empty()))) {
            assertThat(hive.send(FakeHive.registration(hive.address(), ghost))).isEqualTo(Status.FORBIDDEN);
        }
        assertThat(cluster.routes()).isEmpty();
    }

    @Test
    void hiveThatListensInCleartextIsSentNoHeartbeat() {
        AtomicInteger heard = new AtomicInteger();
        Server plain = start(server().servlet(Servlet.builder(Command.SERVLET, Frame.class, CommandReply.class)
                .handle((frame, exchange) -> {
                    heard.incrementAndGet();
                    return FakeHive.ALIVE;
                })));
        Address address = Addresses.parse(plain.address());

        assertThat(hive.send(FakeHive.registration(address, FakeHive.info("a", address))))
                .isEqualTo(Status.UNAVAILABLE);
        assertThat(heard).hasValue(0);
    }

    @Test
    void certificateThatNoStoreVouchesForIsNobodys() {
        Cluster open = closing(gateway(server().security(
                                Security.builder().identity(GATEWAY).build())
                        .gate((frame, call) -> Verdict.refuse(
                                Status.FORBIDDEN, "" + call.peer().certificate().isPresent())))
                .start());

        assertThat(Calls.failure(ref(open, "a").callAsync(""))).hasMessage("forbidden: false");
    }
}
