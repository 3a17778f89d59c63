package io.tightbeam.transport.internal.handshake;

import static io.tightbeam.transport.internal.handshake.Conversation.open;
import static io.tightbeam.transport.internal.handshake.Conversation.seal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.netty.NettyTransport;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.ListenerSettings;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Violation;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RecordsTest {
    static List<Profile> profiles() {
        return Profile.builtIn();
    }

    private static Conversation session(Profile profile) {
        return Conversation.of("ecies", Pki.of(profile)).run();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void replayedReflectedDroppedReorderedAndForeignRecordsFail(Profile profile) {
        Conversation honest = session(profile);
        assertThat(open(honest.serverParameters, seal(honest.clientParameters, "a")))
                .isEqualTo("a");
        assertThat(open(honest.clientParameters, seal(honest.serverParameters, "b")))
                .isEqualTo("b");

        List<BiConsumer<Conversation, List<byte[]>>> attacks = List.of(
                (talk, sent) -> Stream.of(0, 0).forEach(i -> open(talk.serverParameters, sent.get(i))),
                (talk, sent) -> open(talk.clientParameters, sent.get(1)),
                (talk, sent) -> Stream.of(0, 2).forEach(i -> open(talk.serverParameters, sent.get(i))),
                (talk, sent) -> Stream.of(1, 0).forEach(i -> open(talk.serverParameters, sent.get(i))),
                (talk, sent) -> open(session(profile).serverParameters, sent.get(0)));
        for (var attack : attacks) {
            Conversation talk = session(profile);
            List<byte[]> sent = Stream.of("0", "1", "2")
                    .map(text -> seal(talk.clientParameters, text))
                    .toList();
            assertThatThrownBy(() -> attack.accept(talk, sent))
                    .isInstanceOf(Violation.class)
                    .hasMessageContaining("does not decrypt");
        }
    }

    @Test
    void senderStopsAtTheLimitAndTheReceiverRefusesMore() {
        Conversation talk = session(Profile.DEFAULT);
        var sender = ((SealedRecords) talk.clientParameters.records()).limitedTo(10_000);
        var receiver = ((SealedRecords) talk.serverParameters.records()).limitedTo(10_000);
        ConnectionParameters limited = new ConnectionParameters(sender, null, null, null);
        for (int i = 0; i < 9; i++) {
            assertThat(sender.isWornOut()).isEqualTo(i >= 8);
            open(new ConnectionParameters(receiver, null, null, null), seal(limited, "x"));
        }

        assertThatThrownBy(() -> seal(limited, "x")).hasMessageContaining("reached its limit");
        assertThatThrownBy(() ->
                        open(new ConnectionParameters(receiver, null, null, null), seal(talk.clientParameters, "x")))
                .hasMessageContaining("past the limit");
    }

    private static Securer wearingOutSoon(Security security, ClientAuth auth, AtomicInteger handshakes) {
        var settings = new HandshakeSettings(
                security, Limits.defaults(), auth, null, true, Clock.systemUTC(), ObservationRegistry.NOOP);
        Securer real = Securers.create("ecies", Dialect.STANDARD, settings);
        return (link, address, memory, result) -> real.secure(link, address, memory, new Securer.Result() {
            @Override
            public Link.Events established(ConnectionParameters parameters) {
                handshakes.incrementAndGet();
                var records = ((SealedRecords) parameters.records()).limitedTo(100_000);
                return result.established(new ConnectionParameters(
                        records, parameters.peer(), parameters.ownLimits(), parameters.peerLimits()));
            }

            @Override
            public void failed(HandshakeException failure) {
                result.failed(failure);
            }
        });
    }

    @Test
    void callsMoveQuietlyToAFreshConnectionBeforeTheLimit() {
        Pki pki = Pki.of(Profile.DEFAULT);
        AtomicInteger handshakes = new AtomicInteger();
        AtomicInteger handled = new AtomicInteger();
        Duration minute = Duration.ofMinutes(1);
        Listener listener = NettyTransport.tcp()
                .listen(
                        Addresses.parse("127.0.0.1:0"),
                        new ListenerSettings(
                                Dialect.STANDARD,
                                wearingOutSoon(pki.as(pki.bank()), ClientAuth.NEED, handshakes),
                                Limits.defaults(),
                                minute,
                                99,
                                minute,
                                new MemoryBudget(1 << 26, null)),
                        call -> call.reply(handled.incrementAndGet() > 0 ? Outcome.ACCEPTED : null, null));
        CallChannel channel = NettyTransport.tcp()
                .open(
                        List.of(listener.address()),
                        new ChannelSettings(
                                Dialect.STANDARD,
                                wearingOutSoon(pki.as(pki.ada()), null, new AtomicInteger()),
                                Limits.defaults(),
                                minute,
                                8,
                                minute,
                                true,
                                ChannelSettings.Resolver.SYSTEM,
                                minute));
        try (Logs logs = new Logs()) {
            for (int i = 0; i < 500; i++) {
                var answer = new CompletableFuture<Outcome>();
                channel.send(new OutboundCall(
                        "",
                        Frame.builder().message(i).build(),
                        Deadline.after(minute),
                        Map.of(),
                        (outcome, reply, peer) -> answer.complete(outcome)));
                assertThat(Calls.result(answer)).isEqualTo(Outcome.ACCEPTED);
            }

            assertThat(handled).hasValue(500);
            assertThat(handshakes).hasValueGreaterThan(5);
            assertThat(logs.aboveDebug()).isEmpty();
        } finally {
            Calls.result(channel.close());
            Calls.result(listener.close());
        }
    }
}
