package io.tightbeam.transport;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.testing.Calls;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.netty.NettyTransport;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.Transport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PoolTest {
    private final Transport tcp = NettyTransport.tcp();
    private final List<Supplier<Future<?>>> closers = new ArrayList<>();
    private Frame frame = Frame.builder().message("x").build();

    @AfterEach
    void close() {
        closers.forEach(closer -> result(closer.get()));
    }

    private Listener listen(String address, Consumer<InboundCall> handler) {
        var settings = Settings.listener(Limits.defaults(), new MemoryBudget(1 << 28, null));
        Listener listener = tcp.listen(Addresses.parse(address), settings, handler);
        closers.add(listener::close);
        return listener;
    }

    private Listener accepting(String address) {
        return listen(address, call -> call.reply(Outcome.ACCEPTED, null));
    }

    private CallChannel open(Object addresses, ChannelSettings settings) {
        CallChannel channel = tcp.open(Addresses.parseAll(addresses.toString()), settings);
        closers.add(0, channel::close);
        return channel;
    }

    private CompletableFuture<Outcome> send(CallChannel channel, Duration timeout, Consumer<OutboundCall> then) {
        var answer = new CompletableFuture<Outcome>();
        var call = new OutboundCall("", frame, Deadline.after(timeout), Map.of(), (outcome, reply, peer) -> {
            if (!answer.complete(outcome)) {
                answer.obtrudeException(new AssertionError("Completed twice"));
            }
        });
        channel.send(call);
        then.accept(call);
        return answer;
    }

    private CompletableFuture<Outcome> send(CallChannel channel) {
        return send(channel, Duration.ofSeconds(60), call -> {});
    }

    @Test
    void secondConnectionOpensOnlyWhenTheFirstIsFull() {
        var held = new LinkedBlockingQueue<InboundCall>();
        Listener listener = listen("127.0.0.1:0", held::add);
        CallChannel channel = open(listener.address(), Settings.channel(true, 64));

        Stream.generate(() -> send(channel)).limit(1024).toList();
        until(() -> held.size() == 1024);
        assertThat(listener.connections()).isOne();

        send(channel);
        until(() -> held.size() == 1025);
        assertThat(listener.connections()).isEqualTo(2);
    }

    @Test
    void callsWaitTheirTurnAtTheCapAndCanTimeOutOrBeCancelledThere() {
        var held = new LinkedBlockingQueue<InboundCall>();
        Listener listener = listen("127.0.0.1:0", held::add);
        CallChannel channel = open(listener.address(), Settings.channel(false, 2));
        send(channel);
        send(channel);
        until(() -> held.size() == 2);

        var impatient = send(channel, Duration.ofMillis(50), call -> {});
        var withdrawn = send(channel, Duration.ofSeconds(60), OutboundCall::cancel);
        var patient = send(channel);

        assertThat(result(impatient))
                .extracting(Outcome::status, Outcome::unprocessed)
                .containsExactly(Status.TIMEOUT, true);
        assertThat(result(withdrawn)).isEqualTo(Outcome.cancelled(true));
        for (int i = 0; i < 3; i++) {
            take(held).reply(Outcome.ACCEPTED, null);
        }
        assertThat(result(patient)).isEqualTo(Outcome.ACCEPTED);
        assertThat(listener.connections()).isEqualTo(2);
    }

    @Test
    void countEqualsLiveSocketsAfterFailuresAndRaces() {
        Listener listener = accepting("127.0.0.1:0");
        CallChannel channel = open(listener.address(), Settings.channel(false, 4));
        Random random = new Random(5);
        List<CompletableFuture<Outcome>> all = new ArrayList<>();

        for (int round = 0; round < 100; round++) {
            for (int i = 0; i < 8; i++) {
                Consumer<OutboundCall> then = random.nextInt(3) == 0 ? OutboundCall::cancel : call -> {};
                all.add(send(channel, Duration.ofNanos(random.nextInt(4_000_000)), then));
            }
            assertThat(result(send(channel))).isEqualTo(Outcome.ACCEPTED);
            assertThat(channel.connections()).isLessThanOrEqualTo(4);
        }

        assertThat(all.stream().map(answer -> result(answer).status()))
                .isSubsetOf(Status.ACCEPTED, Status.TIMEOUT, Status.CANCELLED);
        until(() -> channel.connections() == listener.connections());
    }

    @Test
    void callsAreSpreadOverAllAddressesButThoseWithOneIdKeepToOne() {
        List<AtomicInteger> counts = List.of(new AtomicInteger(), new AtomicInteger());
        CallChannel channel = open(
                counts.stream()
                        .map(count -> listen("127.0.0.1:0", call -> {
                            count.incrementAndGet();
                            call.reply(Outcome.ACCEPTED, null);
                        }))
                        .map(listener -> listener.address().toString())
                        .collect(Collectors.joining(",")),
                Settings.channel(true, 64));
        result(send(channel));
        until(() -> channel.connections() == 2);

        counts.forEach(count -> count.set(0));
        IntStream.range(0, 100).forEach(i -> result(send(channel)));
        assertThat(counts).extracting(AtomicInteger::get).containsExactly(50, 50);

        frame = Frame.builder().id("account").message("x").build();
        IntStream.range(0, 100).forEach(i -> result(send(channel)));
        assertThat(counts).extracting(AtomicInteger::get).containsExactlyInAnyOrder(50, 150);
    }

    @Test
    void callsSteerAwayFromAnAddressThatSaysNothing() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            CallChannel channel = open(
                    "127.0.0.1:" + silent.getLocalPort() + ","
                            + accepting("127.0.0.1:0").address(),
                    Settings.channel(true, 64));
            send(channel);
            until(() -> channel.connections() == 2);

            // While calls still go to it, two in a row cannot both be answered.
            until(() ->
                    Stream.generate(() -> send(channel, Duration.ofMillis(200), call -> {})).limit(2).toList().stream()
                            .allMatch(answer -> result(answer).isAccepted()));

            assertThat(Stream.generate(() -> result(send(channel))).limit(50)).containsOnly(Outcome.ACCEPTED);
            assertThat(channel.connections())
                    .as("before the silent one was given up")
                    .isEqualTo(2);
            result(channel.close());
        }
    }

    @Test
    void deadAddressIsPassedOver() {
        Listener dead = accepting("127.0.0.1:0");
        Listener live = accepting("127.0.0.1:0");
        result(dead.close());

        for (int i = 0; i < 8; i++) {
            assertThat(result(send(open(dead.address() + "," + live.address(), Settings.channel(true, 1)))))
                    .isEqualTo(Outcome.ACCEPTED);
        }
    }

    @Test
    void noCallFailsOrRunsTwiceWhileOneOfTwoServersDrains() {
        AtomicInteger handled = new AtomicInteger();
        Consumer<InboundCall> counting = call -> {
            handled.incrementAndGet();
            call.reply(Outcome.ACCEPTED, null);
        };
        List<Listener> both = List.of(listen("127.0.0.1:0", counting), listen("127.0.0.1:0", counting));
        CallChannel channel = open(both.get(0).address() + "," + both.get(1).address(), Settings.channel(true, 64));
        result(send(channel));
        Listener used = both.get(both.get(0).connections() == 1 ? 0 : 1);

        List<CompletableFuture<Outcome>> answers = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            answers.add(send(channel));
            if (i == 300) {
                used.drain();
            }
        }

        assertThat(answers.stream().map(Calls::result)).containsOnly(Outcome.ACCEPTED);
        assertThat(handled).hasValue(1001);
        until(() -> used.connections() == 0);
    }

    @ParameterizedTest
    @CsvSource({"service: Name or service not known", "service"})
    void failedLookupSaysSoEvenWhenTheJdkRepeatsOnlyTheName(String message) {
        ChannelSettings.Resolver resolver = host -> {
            throw new UnknownHostException(message);
        };
        Outcome outcome = result(send(open("service:1", Settings.channel(true, 64, resolver, Duration.ofHours(1)))));

        assertThat(outcome.reason()).contains("the name service does not resolve");
        assertThat(outcome.cause()).isInstanceOf(UnknownHostException.class);
    }

    @Test
    void connectionFollowsItsNameToANewAddress() throws IOException {
        Listener old = accepting("127.0.0.1:0");
        Listener moved = accepting("127.0.0.2:" + old.address().port());
        var answer = new AtomicReference<>("127.0.0.1");
        AtomicInteger failedLookups = new AtomicInteger();
        ChannelSettings.Resolver resolver = host -> {
            assertThat(Futures.onEventLoop()).isFalse();
            String ip = answer.get();
            if (ip == null) {
                failedLookups.incrementAndGet();
                throw new UnknownHostException(host);
            }
            return List.of(InetAddress.getByName(ip));
        };
        CallChannel channel =
                open("service:" + old.address().port(), Settings.channel(true, 64, resolver, Duration.ofMillis(10)));
        result(send(channel));

        answer.set(null);
        until(() -> failedLookups.get() > 2);
        assertThat(result(send(channel))).isEqualTo(Outcome.ACCEPTED);
        assertThat(old.connections()).isOne();

        answer.set("127.0.0.2");
        until(() -> old.connections() == 0);
        assertThat(result(send(channel))).isEqualTo(Outcome.ACCEPTED);
        assertThat(moved.connections()).isOne();
    }

    @ParameterizedTest
    @CsvSource({
        "cancel,true",
        "timeout,true",
        "reply,true",
        "disconnect,true",
        "cancel,false",
        "timeout,false",
        "disconnect,false"
    })
    void howeverTheLastSlotIsGivenUpAWaitingCallGetsIt(String ending, boolean multiplexed) {
        var held = new LinkedBlockingQueue<InboundCall>();
        Listener listener = listen("127.0.0.1:0", call -> {
            call.onCancel(() -> call.reply(Outcome.cancelled(false), null));
            held.add(call);
        });
        // Takes over once the first server has gone.
        Listener spare = accepting("127.0.0.1:0");
        result(spare.close());
        CallChannel channel = open(listener.address() + "," + spare.address(), Settings.channel(multiplexed, 1));
        int others = multiplexed ? 1023 : 0;
        Stream.generate(() -> send(channel)).limit(others).toList();
        until(() -> held.size() == others);
        held.clear();
        var last = new AtomicReference<OutboundCall>();
        send(channel, Duration.ofMillis(ending.equals("timeout") ? 200 : 60_000), last::set);
        InboundCall holder = ending.equals("timeout") ? null : take(held);
        var waiting = send(channel);

        switch (ending) {
            case "cancel" -> last.get().cancel();
            case "reply" -> holder.reply(Outcome.ACCEPTED, null);
            case "disconnect" -> {
                accepting(spare.address().toString());
                result(listener.close());
            }
            default -> {}
        }

        // The server may still count the abandoned call, and then says so.
        until(() -> {
            held.stream()
                    .filter(call -> call.deadline().remaining().toSeconds() > 1)
                    .forEach(call -> call.reply(Outcome.ACCEPTED, null));
            return waiting.isDone();
        });
        assertThat(result(waiting).status()).isIn(Status.ACCEPTED, Status.BUSY);
        assertThat(channel.connections()).isOne();
    }

    @Test
    void countFallsToZeroWithEachLostServerAndRisesWithTheNext() {
        Listener listener = accepting("127.0.0.1:0");
        CallChannel channel = open(listener.address(), Settings.channel(false, 4));

        for (int life = 0; life < 3; life++) {
            until(() -> result(send(channel)).isAccepted());
            var racing = Stream.generate(() -> send(channel)).limit(20).toList();
            result(listener.close());
            racing.forEach(Calls::result);
            until(() -> channel.connections() == 0);
            listener = accepting(listener.address().toString());
        }
    }
}
