package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.until;
import static io.tightbeam.testing.Fluxes.PATIENCE;
import static io.tightbeam.testing.Fluxes.duplex;
import static io.tightbeam.testing.Fluxes.endedAs;
import static io.tightbeam.testing.Fluxes.flow;
import static io.tightbeam.testing.Fluxes.flux;
import static io.tightbeam.testing.Fluxes.just;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.AsyncSigner;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.RemoteKey;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

class SlowKeysTest extends ServerFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Note(String text) {}

    @Beamable(nonRepudiable = true)
    record Bytes(byte[] content) {}

    @Beamable(confidential = true)
    record Secret(String text) {}

    private static final Note NOTE = new Note("x");

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final AtomicInteger handled = new AtomicInteger();
    private RemoteKey bank = new RemoteKey(pki.bank(), true);
    private RemoteKey ada = new RemoteKey(pki.ada(), true);

    private ServerBuilder bank() {
        return server().security(pki.as(bank.identity))
                .exceptionMapper(ExceptionMapper.of(IllegalStateException.class, Status.INVALID))
                .servlet(Servlet.builder("notes", Note.class, Note.class)
                        .nonBlocking()
                        .handle((note, exchange) -> {
                            handled.incrementAndGet();
                            return note;
                        }))
                .servlet(Servlet.builder("mirror", Note.class, Note.class)
                        .handleDuplex(duplex((notes, exchange) -> notes)))
                .servlet(text("plain").handle((text, exchange) -> text));
    }

    /** Connects at once, so that the handshake is over before a test holds a key back. */
    private Client ada(Server server) {
        Client client = closing(Client.builder(server.address())
                .security(pki.as(ada.identity))
                .recipient(pki.bankRecipient())
                .build());
        client.servlet("plain", String.class, String.class).call("a");
        return client;
    }

    private static ServletRef<Note, Note> notes(Client client, String servlet) {
        return client.servlet(servlet, Note.class, Note.class);
    }

    private void useKeys(boolean async) {
        bank = new RemoteKey(pki.bank(), async);
        ada = new RemoteKey(pki.ada(), async);
    }

    static Stream<Profile> profiles() {
        return Profile.builtIn().stream();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void asynchronousKeysServeHandshakesAndCallsInEveryProfile(Profile profile) {
        Pki keys = Pki.of(profile);
        Server server = start(server().security(keys.as(new RemoteKey(keys.bank(), true).identity))
                .servlet(Servlet.builder("notes", Note.class, Note.class).handle((note, exchange) -> note)));
        var ref = notes(
                closing(Client.builder(server.address())
                        .security(keys.as(new RemoteKey(keys.ada(), true).identity))
                        .recipient(keys.bankRecipient())
                        .build()),
                "notes");

        assertThat(List.of(ref.call(NOTE), result(ref.callAsync(NOTE)))).containsOnly(NOTE);
    }

    @Test
    void noThreadWaitsForAnAsynchronousKey() {
        Client client = ada(start(bank().maxThreads(1)));
        ada.holding = true;
        bank.holding = true;
        var calls = Stream.generate(() -> notes(client, "notes").callAsync(NOTE))
                .limit(50)
                .toList();

        // Signing and decrypting the request, then signing and decrypting the reply.
        for (RemoteKey key : List.of(ada, bank, bank, ada)) {
            until(() -> key.held.size() == 50);
            assertThat(client.servlet("plain", String.class, String.class).call("a"))
                    .isEqualTo("a");
            assertThat(calls).noneMatch(Future::isDone);
            IntStream.range(0, 50).forEach(i -> take(key.held).run());
        }

        calls.forEach(call -> assertThat(result(call)).isEqualTo(NOTE));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keysAreNeverAskedOnAnEventLoopOrOnTheThreadOfAnAsynchronousCaller(boolean async) {
        useKeys(async);
        CompletableFuture<Note> later = new CompletableFuture<>();
        Server server = start(bank().servlet(text("signing").nonBlocking().handle((text, exchange) -> {
                    exchange.reply().sign();
                    return text;
                }))
                .servlet(Servlet.builder("later", String.class, Bytes.class).handleAsync((text, exchange) -> {
                    handled.incrementAndGet();
                    return later.thenApply(note -> new Bytes(new byte[1]));
                })));
        Client client = ada(server);
        ada.callers.clear();
        bank.callers.clear();
        Sinks.Many<Note> emitted = Sinks.many().unicast().onBackpressureBuffer();

        var waiting = client.servlet("later", String.class, Bytes.class).callAsync("a");
        until(() -> later.getNumberOfDependents() > 0);
        later.complete(NOTE);
        result(waiting);
        result(client.servlet("signing", String.class, String.class).callAsync("a"));
        result(notes(client, "notes").callAsync(NOTE));
        var mirrored = flux(notes(client, "mirror").duplex(flow(emitted.asFlux())))
                .next()
                .toFuture();
        until(() -> emitted.currentSubscriberCount() > 0);
        emitted.tryEmitNext(NOTE);
        result(mirrored);

        assertThat(List.of(ada.callers, bank.callers))
                .allSatisfy(callers -> assertThat(callers)
                        .isNotEmpty()
                        .doesNotContain(Thread.currentThread())
                        .noneMatch(Futures.EventLoopThread.class::isInstance));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keyThatIsDownGivesUnavailableAndLogsWhy(boolean async) {
        useKeys(async);
        Client client = ada(start(bank()));
        record Outage(Consumer<Boolean> down, boolean unprocessed) {}
        List<Outage> outages = List.of(
                new Outage(down -> ada.signerDown = down, true),
                new Outage(down -> bank.decrypterDown = down, true),
                new Outage(down -> bank.signerDown = down, false),
                new Outage(down -> ada.decrypterDown = down, false));

        for (Outage outage : outages) {
            try (Logs logs = new Logs()) {
                handled.set(0);
                outage.down.accept(true);
                var call = notes(client, "notes").callAsync(NOTE);

                assertFails(call, Status.UNAVAILABLE, outage.unprocessed);
                assertThat(handled).hasValue(outage.unprocessed ? 0 : 1);
                assertThat(failure(call).reason()).contains("private key").doesNotContain(RemoteKey.OUTAGE);
                assertThat(logs.text()).contains(RemoteKey.OUTAGE);
                assertThatThrownBy(() -> notes(client, "notes").call(NOTE))
                        .satisfies(endedAs(Status.UNAVAILABLE, "private key"));
                assertThatThrownBy(() ->
                                flux(notes(client, "mirror").duplex(just(NOTE))).blockLast(PATIENCE))
                        .satisfies(endedAs(Status.UNAVAILABLE, "private key"));
                outage.down.accept(false);
                assertThat(notes(client, "notes").call(NOTE)).isEqualTo(NOTE);
            }
        }
    }

    @Test
    void frameRefusedDuringAnOutageMayBeSentAgain() {
        Client client = ada(start(bank()));
        Frame frame = client.frame().message(NOTE).build();
        var raw = client.servlet("notes", Frame.class, Void.class);
        bank.decrypterDown = true;
        assertFails(raw.callAsync(frame), Status.UNAVAILABLE, true);

        bank.decrypterDown = false;
        raw.call(frame);

        assertThat(handled).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void senderCannotFeignAnOutageWithAnInvalidShare(boolean async) {
        useKeys(async);
        byte[] der = Frame.builder()
                .message(new Secret("x"))
                .encryptTo(pki.bankRecipient())
                .build()
                .encode();
        // The share is an OCTET STRING of 65 bytes that holds an uncompressed point. This moves it off the curve.
        der[new String(der, StandardCharsets.ISO_8859_1).lastIndexOf("\u0004A\u0004", der.length - 64) + 20] ^= 1;
        FrameOpener opener =
                FrameOpener.builder().security(pki.as(bank.identity)).build();

        assertThatThrownBy(() -> opener.open(Frame.decode(der)))
                .isInstanceOfSatisfying(
                        FrameException.class, e -> assertThat(e.fault()).isEqualTo(FrameException.Fault.UNDECRYPTABLE));
        assertThat(bank.callers).isNotEmpty();
    }

    @Test
    void deadlineAndCancellingDoNotWaitForTheKey() {
        Client client = ada(start(bank()));
        var hurried = notes(client, "notes").withDeadline(Duration.ofMillis(50));
        ada.holding = true;

        assertFails(hurried.callAsync(NOTE), Status.TIMEOUT, true);
        assertThatThrownBy(() -> hurried.call(NOTE)).satisfies(endedAs(Status.TIMEOUT, "deadline"));
        notes(client, "notes").callAsync(NOTE).cancel(false);
        ada.release();

        client.close();
        assertThat(handled).hasValue(0);
    }

    @Test
    void closingAClientWaitsForCallsThatAreStillBeingSigned() {
        Client client = ada(start(bank()));
        ada.holding = true;
        var call = notes(client, "notes").callAsync(NOTE);
        Runnable signature = take(ada.held);
        ada.holding = false;

        var closed = CompletableFuture.runAsync(client::close);
        until(() -> client.servlet("plain", String.class, String.class)
                .callAsync("a")
                .handle((text, failure) -> failure != null)
                .get());
        signature.run();

        assertThat(result(call)).isEqualTo(NOTE);
        result(closed);
    }

    @Test
    void callsWithOneIdAreSentInOrderWhicheverIsSignedFirst() {
        List<Byte> arrived = new CopyOnWriteArrayList<>();
        Server server = start(bank().servlet(Servlet.builder("ordered", Bytes.class, Void.class)
                .ordered()
                .handle((bytes, exchange) -> {
                    arrived.add(bytes.content[0]);
                    return null;
                })));
        var ref = ada(server).servlet("ordered", Bytes.class, Void.class).withFrame(frame -> frame.id("account"));
        ada.holding = true;
        byte[] reused = new byte[1];
        List<CompletableFuture<Void>> calls = new ArrayList<>();
        for (; reused[0] < 20; reused[0]++) {
            calls.add(ref.callAsync(new Bytes(reused)));
        }
        until(() -> ada.held.size() == 20);
        calls.remove(3).cancel(false);

        ada.release();

        calls.forEach(Calls::result);
        assertThat(arrived).hasSize(19).isSorted().doesNotHaveDuplicates().doesNotContain((byte) 3);
    }

    @Test
    void signedStreamKeepsItsOrderAndEachItemAsItWasPublished() {
        Server server = start(bank().servlet(Servlet.builder("bytes", Bytes.class, Bytes.class)
                .handleDuplex(duplex((items, exchange) -> items))));
        byte[] reused = new byte[1];
        Flux<Bytes> items = Flux.range(0, 60).map(i -> {
            reused[0] = i.byteValue();
            return new Bytes(reused);
        });

        List<Integer> back = flux(ada(server)
                        .servlet("bytes", Bytes.class, Bytes.class)
                        .duplex(flow(items)))
                .map(bytes -> (int) bytes.content[0])
                .collectList()
                .block(PATIENCE);

        assertThat(back).isEqualTo(IntStream.range(0, 60).boxed().toList());
    }

    @Test
    void replyThatIsStillBeingSignedSurvivesTheNextRequestsRefusal() {
        CompletableFuture<Void> refused = new CompletableFuture<>();
        Server server = start(bank().servlet(Servlet.builder("receipts", String.class, Bytes.class)
                .receptor(text -> text.isEmpty() ? Verdict.refuse(Status.INVALID, "empty") : Verdict.accept())
                .handleDuplex(duplex((texts, exchange) -> texts.map(text -> new Bytes(new byte[1]))
                        .doOnError(e -> refused.complete(null))
                        .onErrorComplete()))));
        var ref = ada(server).servlet("receipts", String.class, Bytes.class);
        bank.holding = true;
        // The transport asks for more than one reply at a time only after the first has left.
        Sinks.Many<String> requests = Sinks.many().unicast().onBackpressureBuffer();
        BlockingQueue<Bytes> receipts = new LinkedBlockingQueue<>();
        var ended = flux(ref.duplex(flow(requests.asFlux())))
                .doOnNext(receipts::add)
                .then()
                .toFuture();
        requests.tryEmitNext("first");
        take(bank.held).run();
        take(receipts);

        requests.tryEmitNext("second");
        requests.tryEmitNext("");
        result(refused);
        take(bank.held).run();

        assertFails(ended, Status.INVALID, false);
        assertThat(receipts).hasSize(1);
    }

    @Test
    void handlerThatMeetsTheOutageItselfAnswersUnavailable() {
        Frame stored = Frame.builder()
                .message(new Secret("x"))
                .encryptTo(pki.bankRecipient())
                .build();
        FrameOpener opener =
                FrameOpener.builder().security(pki.as(bank.identity)).build();
        Server server = start(bank().servlet(text("read")
                .handle((text, exchange) -> opener.open(stored).message(Secret.class).text)));
        bank.decrypterDown = true;

        assertFails(ada(server).servlet("read", String.class, String.class).callAsync("a"), Status.UNAVAILABLE, false);
    }

    @Test
    void gateThatThrowsAnErrorEndsItsCallAndFreesItsTurn() {
        AtomicBoolean broken = new AtomicBoolean(true);
        Client client = closing(Client.builder(start(bank()).address())
                .security(pki.as(ada.identity))
                .recipient(pki.bankRecipient())
                .gate((frame, call) -> {
                    if (broken.getAndSet(false)) {
                        throw new NoClassDefFoundError();
                    }
                    return Verdict.accept();
                })
                .build());
        var ref = notes(client, "notes").withFrame(frame -> frame.id("account"));

        assertFails(ref.callAsync(NOTE), Status.FAILED, true);
        assertThat(ref.call(NOTE)).isEqualTo(NOTE);
    }

    @Test
    void callsThatWaitForAKeyAreBounded() {
        AtomicBoolean probed = new AtomicBoolean();
        CompletableFuture<byte[]> late = new CompletableFuture<>();
        AsyncSigner silent = (message, digest) ->
                probed.getAndSet(true) ? late : ((AsyncSigner) ada.identity.signer()).signAsync(message, digest);
        Client client = closing(Client.builder("inprocess:nobody")
                .handshake("none")
                .security(pki.as(Identity.of(pki.ada().chain(), silent)))
                .build());
        var ref = client.servlet("notes", Bytes.class, Void.class);
        List<CompletableFuture<Void>> calls = new ArrayList<>();

        // Calls leave as the key's timeout passes, so this goes on until one finds no room.
        do {
            calls.add(ref.callAsync(new Bytes(new byte[0])));
        } while (!calls.get(calls.size() - 1).isDone() && calls.size() < 100_000);

        assertFails(calls.get(calls.size() - 1), Status.BUSY, true);
        calls.forEach(call -> call.cancel(false));
        // Otherwise they would time out, and log that, during some later test.
        late.complete(new byte[0]);
    }
}
