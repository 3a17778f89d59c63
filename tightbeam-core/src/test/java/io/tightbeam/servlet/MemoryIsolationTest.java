package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.duplex;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.Codec;
import io.tightbeam.der.Tag;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.wire.Envelope;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;

/** A server with the memory that a heap of 256 MiB gives it, and callers who would use it all. */
class MemoryIsolationTest extends ServerFixture {
    record Words(List<String> all) {}

    record Sparse(List<Wide> all) {}

    record Wide(
            @Tag(0) Optional<Long> a,
            @Tag(1) Optional<Long> b,
            @Tag(2) Optional<Long> c,
            @Tag(3) Optional<Long> d,
            boolean set) {}

    private static final int MIB = 1 << 20;

    private final BlockingQueue<CompletableFuture<Integer>> holding = new LinkedBlockingQueue<>();
    private final AtomicInteger bulkRuns = new AtomicInteger();
    private final Server server = start(server().maxMemory(32 * MIB)
            .drainTimeout(Duration.ofMillis(1))
            .servlet(Servlet.builder("words", Words.class, Integer.class).handle((words, exchange) -> words.all.size()))
            .servlet(Servlet.builder("sparse", Sparse.class, Integer.class)
                    .handle((sparse, exchange) -> sparse.all.size()))
            .servlet(Servlet.builder("raw", Frame.class, Integer.class)
                    .handle((frame, exchange) ->
                            exchange.opened().message(Words.class).all.size()))
            .servlet(Servlet.builder("hold", Words.class, Integer.class).handleAsync((words, exchange) -> {
                CompletableFuture<Integer> answer = new CompletableFuture<>();
                holding.add(answer);
                return answer;
            }))
            .servlet(Servlet.builder("feed", Words.class, Integer.class)
                    .handleDuplex(duplex((all, exchange) -> all.map(words -> words.all.size()))))
            .servlet(Servlet.builder("late", Integer.class, byte[].class)
                    .handleAsync((size, exchange) -> size < 0
                            ? new CompletableFuture<>()
                            : CompletableFuture.supplyAsync(
                                    () -> new byte[size],
                                    CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS))))
            .servlet(Servlet.builder("bulk", Integer.class, byte[].class).handle((size, exchange) -> {
                bulkRuns.incrementAndGet();
                return new byte[size];
            })));
    private final Client client = connect(server);

    private static Words letters(int count) {
        return new Words(Collections.nCopies(count, "a"));
    }

    private ServletRef<Words, Integer> compressed(String servlet) {
        return client.servlet(servlet, Words.class, Integer.class).withFrame(frame -> frame.compress(Compression.ZSTD));
    }

    @Test
    void smallFrameOfTooManyValuesIsInvalidAndLeavesNothingHeld() {
        for (String servlet : List.of("words", "raw")) {
            assertThat(failure(compressed(servlet).callAsync(letters(5_500_000)))
                            .getMessage())
                    .startsWith("invalid")
                    .contains("more values than fit");
            assertThat(compressed(servlet).call(letters(100_000))).isEqualTo(100_000);
        }
        Wide wide = new Wide(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), true);
        assertThat(failure(client.servlet("sparse", Sparse.class, Integer.class)
                                .callAsync(new Sparse(Collections.nCopies(900_000, wide))))
                        .status())
                .isEqualTo(Status.INVALID);
        until(() -> server.heldBytes() == 0);
    }

    @Test
    void decodedValuesCountUntilTheirCallEndsAndLeaveRoomForOthers() {
        var first = compressed("hold").callAsync(letters(400_000));
        CompletableFuture<Integer> answer = take(holding);
        assertThat(server.heldBytes()).isBetween(20L * MIB, 28L * MIB);

        assertFails(compressed("hold").callAsync(letters(400_000)), Status.BUSY, true);
        var rest = compressed("hold").callAsync(letters(170_000));
        CompletableFuture<Integer> restAnswer = take(holding);
        assertThat(connect(server).servlet("words", Words.class, Integer.class).call(letters(30_000)))
                .isEqualTo(30_000);
        restAnswer.complete(0);
        result(rest);

        answer.complete(0);
        result(first);
        until(() -> server.heldBytes() == 0);
    }

    @Test
    void whatOpenStreamsKeepOfTheirMessagesCounts() {
        Words inflating = new Words(List.of("a".repeat(10 * MIB)));
        List<Disposable> open = new ArrayList<>();
        List<String> endings = new CopyOnWriteArrayList<>();

        for (int streams = 1; streams <= 5; streams++) {
            open.add(flux(compressed("feed").duplex(flow(Flux.just(inflating).concatWith(Flux.never()))))
                    .subscribe(
                            count -> endings.add("read"),
                            failure -> endings.add(
                                    ((CallException) failure).status().label())));
            until(() -> endings.size() == open.size());
        }

        assertThat(endings).containsExactly("read", "read", "read", "busy", "busy");
        open.forEach(Disposable::dispose);
        until(() -> server.heldBytes() == 0);
    }

    @Test
    void callsThatNeverEndHoldUpNeitherAnotherServletNorTheirOwnForLong() {
        var late = client.servlet("late", Integer.class, byte[].class);
        late.call(10 * MIB);
        var endless = List.of(late.callAsync(-1), late.callAsync(-1));
        until(() -> server.activeCalls() == 2);

        Stream.generate(() -> compressed("hold").callAsync(letters(1)))
                .limit(10)
                .toList();
        until(() -> holding.size() == 10);
        assertThat(late.call(1)).hasSize(1);

        endless.forEach(call -> call.cancel(false));
        holding.forEach(answer -> answer.complete(0));
    }

    @Test
    void manyConnectionsThatDoNotReadHoldABoundedAmount() throws IOException {
        Slice request = Slice.of(Frame.builder().message(8 * MIB).build().encode());
        for (int i = 1; i <= 20; i++) {
            closing(new RawPeer(server.port()))
                    .send(new Envelope.Open(1, true, CallKind.UNARY, request, new CallHeader("bulk", 0, Map.of())));
            int sent = i;
            until(() -> bulkRuns.get() == sent && server.activeCalls() == 0);

            assertThat(server.heldBytes()).isLessThan(75L * MIB);
        }
    }

    @Test
    void replyOfTooManyValuesIsRefusedRatherThanDecoded() {
        // A third of the tests' heap is about 350 MB, and this would take 1 GB.
        byte[] message = Codec.of(Words.class).encode(letters(19_000_000));
        Limits generous = Limits.defaults().withMaxMessageSize(64 * MIB);
        Server flooding = start(server().limits(generous)
                .servlet(Servlet.builder("a", String.class, Frame.class)
                        .handle((text, exchange) -> exchange.reply()
                                .messageBytes(message)
                                .compress(Compression.ZSTD)
                                .build())));

        var reply = closing(Client.builder(flooding.address()).limits(generous).build())
                .defaultServlet(String.class, Words.class)
                .callAsync("");

        assertThat(failure(reply).getMessage()).startsWith("invalid").contains("more values than fit");
    }

    @Test
    void connectionThatFillsTheServersMemoryLeavesRoomForAnother() {
        Words megabyte = new Words(List.of("a".repeat(MIB - 100)));
        Client hoarder = closing(
                Client.builder(server.address()).deadline(Duration.ofMillis(1)).build());
        var hold = hoarder.servlet("hold", Words.class, Integer.class).withDeadline(Duration.ofMinutes(1));
        Stream.generate(() -> hold.callAsync(megabyte)).limit(31).toList();
        until(() -> holding.size() == 31);
        var more = Stream.generate(() -> hold.callAsync(megabyte)).limit(3).toList();
        until(() ->
                more.stream().anyMatch(CompletableFuture::isCompletedExceptionally) || server.heldBytes() > 32 * MIB);

        assertThat(client.servlet("words", Words.class, Integer.class).call(megabyte))
                .isOne();
    }

    @Test
    void callerWhoDoesNotReadIsHeldBackAndNobodyElseIs() throws IOException {
        try (Logs logs = new Logs();
                RawPeer deaf = new RawPeer(server.port())) {
            Slice request = Slice.of(Frame.builder().message(4 * MIB).build().encode());
            for (int i = 0; i < 60; i++) {
                deaf.send(new Envelope.Open(
                        2L * i + 1, true, CallKind.UNARY, request, new CallHeader("bulk", 0, Map.of())));
            }
            until(() -> logs.text().contains("its replies") || logs.text().contains("of replies"));

            assertThat(bulkRuns.get()).isLessThanOrEqualTo(20);
            assertThat(client.servlet("bulk", Integer.class, byte[].class).call(MIB))
                    .hasSize(MIB);
            assertThat(compressed("words").call(letters(100_000))).isEqualTo(100_000);
        }
        until(() -> server.heldBytes() == 0 && server.activeCalls() == 0);
    }

    @Test
    void callerWhoReadsGetsEveryReplyHoweverManyItAsksFor() {
        var bulk = client.servlet("late", Integer.class, byte[].class);
        bulk.call(1);

        var sizes = Stream.generate(() -> bulk.callAsync(MIB).thenApply(reply -> reply.length))
                .limit(400)
                .toList();

        assertThat(sizes.stream().map(size -> result(size))).containsOnly(MIB);
    }
}
