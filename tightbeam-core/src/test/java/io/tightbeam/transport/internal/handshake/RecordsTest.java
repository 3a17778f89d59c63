package io.tightbeam.transport.internal.handshake;

import static io.tightbeam.transport.internal.handshake.Conversation.open;
import static io.tightbeam.transport.internal.handshake.Conversation.seal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Address;
import io.tightbeam.transport.internal.CallChannel;
import io.tightbeam.transport.internal.ChannelSettings;
import io.tightbeam.transport.internal.Dialect;
import io.tightbeam.transport.internal.Listener;
import io.tightbeam.transport.internal.ListenerSettings;
import io.tightbeam.transport.internal.OutboundCall;
import io.tightbeam.transport.internal.Outcome;
import io.tightbeam.transport.internal.netty.NettyTransport;
import io.tightbeam.transport.internal.support.MemoryBudget;
import io.tightbeam.transport.internal.wire.Link;
import io.tightbeam.transport.internal.wire.Terms;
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
        assertThat(open(honest.serverTerms, seal(honest.clientTerms, "a"))).isEqualTo("a");
        assertThat(open(honest.clientTerms, seal(honest.serverTerms, "b"))).isEqualTo("b");

        List<BiConsumer<Conversation, List<byte[]>>> attacks = List.of(
                (talk, sent) -> Stream.of(0, 0).forEach(i -> open(talk.serverTerms, sent.get(i))),
                (talk, sent) -> open(talk.clientTerms, sent.get(1)),
                (talk, sent) -> Stream.of(0, 2).forEach(i -> open(talk.serverTerms, sent.get(i))),
                (talk, sent) -> Stream.of(1, 0).forEach(i -> open(talk.serverTerms, sent.get(i))),
                (talk, sent) -> open(session(profile).serverTerms, sent.get(0)));
        for (var attack : attacks) {
            Conversation talk = session(profile);
            List<byte[]> sent = Stream.of("0", "1", "2")
                    .map(text -> seal(talk.clientTerms, text))
                    .toList();
            assertThatThrownBy(() -> attack.accept(talk, sent))
                    .isInstanceOf(Violation.class)
                    .hasMessageContaining("does not decrypt");
        }
    }

    @Test
    void senderStopsAtTheLimitAndTheReceiverRefusesMore() {
        Conversation talk = session(Profile.DEFAULT);
        var sender = ((SealedRecords) talk.clientTerms.records()).limitedTo(10_000);
        var receiver = ((SealedRecords) talk.serverTerms.records()).limitedTo(10_000);
        Terms limited = new Terms(sender, null, null, null);
        for (int i = 0; i < 9; i++) {
            assertThat(sender.isWornOut()).isEqualTo(i >= 8);
            open(new Terms(receiver, null, null, null), seal(limited, "x"));
        }

        assertThatThrownBy(() -> seal(limited, "x")).hasMessageContaining("reached its limit");
        assertThatThrownBy(() -> open(new Terms(receiver, null, null, null), seal(talk.clientTerms, "x")))
                .hasMessageContaining("past the limit");
    }

    private static Securer wearingOutSoon(Security security, ClientAuth auth, AtomicInteger handshakes) {
        var settings = new HandshakeSettings(
                security, Limits.defaults(), auth, null, true, Clock.systemUTC(), ObservationRegistry.NOOP);
        Securer real = Securers.create("ecies", Dialect.STANDARD, settings);
        return (link, address, memory, result) -> real.secure(link, address, memory, new Securer.Result() {
            @Override
            public Link.Events established(Terms terms) {
                handshakes.incrementAndGet();
                var records = ((SealedRecords) terms.records()).limitedTo(100_000);
                return result.established(new Terms(records, terms.peer(), terms.ownLimits(), terms.peerLimits()));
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
                        Address.parse("127.0.0.1:0"),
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
