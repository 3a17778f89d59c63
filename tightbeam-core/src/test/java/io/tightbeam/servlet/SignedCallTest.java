package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.Resigning;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Signed and encrypted calls, most of them through a relay that cannot be trusted. */
class SignedCallTest extends ServerFixture {
    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(long cents) {}

    @Beamable(nonRepudiable = true, confidential = true)
    record Receipt(String text) {}

    @Beamable(confidential = true)
    record Secret(String text) {}

    private static final Payment PAYMENT = new Payment(5);

    private final Pki pki = Pki.of(Profile.DEFAULT);
    private final TestClock clock = new TestClock(Instant.now());
    private final AtomicInteger handled = new AtomicInteger();

    private Servlet servlet(String name, UnaryOperator<ServletBuilder<Payment, Receipt>> options) {
        return options.apply(Servlet.builder(name, Payment.class, Receipt.class))
                .handle((payment, exchange) -> {
                    handled.incrementAndGet();
                    return new Receipt(payment.cents + " from "
                            + exchange.signer().orElseThrow().getSubjectX500Principal());
                });
    }

    private ServerBuilder bank(Pki keys) {
        return server().handshake("none")
                .clock(clock)
                .security(keys.as(keys.bank()))
                .servlet(servlet("payments", same -> same))
                .servlet(servlet("refunds", same -> same))
                .servlet(servlet("quotes", ServletBuilder::idempotent))
                .servlet(Servlet.echo());
    }

    private Client ada(Server server, Pki keys) {
        return closing(Client.builder(server.address())
                .handshake("none")
                .security(keys.as(keys.ada()))
                .recipient(keys.bankRecipient())
                .build());
    }

    private FrameBuilder request() {
        return Frame.builder()
                .message(PAYMENT)
                .order(clock.millis())
                .sign(pki.ada())
                .encryptTo(pki.bankRecipient());
    }

    private static ServletRef<Frame, Frame> raw(Client client, String servlet) {
        return client.servlet(servlet, Frame.class, Frame.class);
    }

    /** Returns Ada's handle on payments, through a relay that has no keys unless {@code relay} brings some. */
    private ServletRef<Payment, Receipt> through(BiFunction<Client, Frame, Frame> relay) {
        Client upstream = connect(start(bank(pki)));
        Servlet forward = Servlet.builder("payments", Frame.class, Frame.class).handle((frame, exchange) -> {
            try {
                return relay.apply(upstream, frame);
            } catch (CallException e) {
                throw new StatusException(e.status(), e.reason());
            }
        });
        return ada(start(server().servlet(forward)), pki).servlet("payments", Payment.class, Receipt.class);
    }

    static List<Profile> profiles() {
        return Profile.builtIn();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void typeAloneSignsAndEncryptsBothWays(Profile profile) {
        Pki keys = Pki.of(profile);
        Client client = ada(start(bank(keys)), keys);

        assertThat(client.servlet("payments", Payment.class, Receipt.class)
                        .call(PAYMENT)
                        .text())
                .startsWith("5 from CN=ada");
        OpenedFrame reply =
                client.servlet("payments", Payment.class, OpenedFrame.class).call(PAYMENT);
        assertThat(reply.frame().isConfidential()).isTrue();
        assertThat(reply.provenance().signer()).contains(keys.bank().certificate());
    }

    @Test
    void honestRelayPassesWhatItCannotRead() {
        assertThat(through((bank, frame) -> raw(bank, "payments").call(frame))
                        .call(PAYMENT)
                        .text())
                .startsWith("5 from");
    }

    @ParameterizedTest
    @ValueSource(strings = {"refunds", "echo"})
    void relayThatRedirectsIsCaught(String elsewhere) {
        assertThat(failure(through((bank, frame) -> raw(bank, elsewhere).call(frame))
                        .callAsync(PAYMENT)))
                .hasMessage("forbidden: The frame is meant for another servlet");
        assertThat(handled).hasValue(0);
    }

    @Test
    void relayThatSwapsTwoRepliesIsCaught() {
        var last = new AtomicReference<Frame>();
        var payments = through((bank, frame) -> {
            Frame honest = raw(bank, "payments").call(frame);
            return Objects.requireNonNullElse(last.getAndSet(honest), honest);
        });
        payments.call(new Payment(1));

        assertThat(failure(payments.callAsync(new Payment(2)))).hasMessageContaining("does not answer this request");
    }

    @Test
    void relayThatForgesAReplyUnderTheSameCaIsCaught() {
        Identity gateway = pki.ca().issue("gateway");
        var payments = through((bank, frame) -> Frame.builder()
                .message(new Receipt("paid"))
                .inReplyTo(frame)
                .sign(gateway)
                .encryptTo(pki.ada().certificate())
                .build());

        CallException refusal = failure(payments.callAsync(PAYMENT));

        assertThat(refusal).hasMessageContaining("rather than the recipient");
        assertThat(refusal.status()).isEqualTo(Status.UNAUTHORIZED);
    }

    @Test
    void relayThatResignsACiphertextIsCaught() {
        Identity gateway = pki.ca().issue("gateway");
        var payments = through((bank, frame) -> raw(bank, "payments").call(Resigning.resigned(frame, info -> {
            byte[] content = FrameOpener.defaults()
                    .verify(frame)
                    .detachedSignature()
                    .orElseThrow()
                    .content();
            var digest = DigestAlgorithm.SHA3_256;
            var chain = new Attribute(
                    info.unsignedAttributes().get(0).type(), List.of(Certificates.encodeChain(gateway.chain())));
            return CmsSignature.sign(
                    gateway,
                    new CmsSignature.Content(Oids.DATA, digest, digest.digest(content)),
                    List.of(),
                    List.of(chain));
        })));

        assertThat(failure(payments.callAsync(PAYMENT))).hasMessageContaining("does not decrypt");
        assertThat(handled).hasValue(0);
    }

    @Test
    void relayThatAnswersWithLessProtectionIsCaught() {
        assertFails(
                through((bank, frame) -> Frame.builder()
                                .messageBytes(Hex.bytes("30030c0178"))
                                .build())
                        .callAsync(PAYMENT),
                Status.UNAUTHORIZED,
                false);
    }

    @Test
    void repeatIsRefusedEvenWithItsSignatureDisguised() {
        Client client = connect(start(bank(pki)));
        Frame frame = Resigning.released(request().build(), pki.ada());
        Frame disguised = Resigning.disguised(frame);
        raw(client, "payments").call(frame);

        for (var repeat : List.of(
                raw(client, "payments").callAsync(frame),
                raw(client, "refunds").callAsync(frame),
                raw(client, "payments").callAsync(disguised))) {
            assertFails(repeat, Status.FORBIDDEN, false);
        }
        assertThat(handled).hasValue(1);
    }

    @Test
    void replyCannotBeSentBackAsARequest() {
        Client client = connect(start(bank(pki)));

        assertThat(failure(raw(client, "payments")
                        .callAsync(request().inReplyTo(request().build()).build())))
                .hasMessageContaining("is a reply");
    }

    @Test
    void staleAndFutureFramesAreRefusedUnlessALifetimeAllows() {
        var quotes = raw(connect(start(bank(pki))), "quotes");
        Frame usual = request().build();
        Frame queued = request().lifetime(Duration.ofDays(1)).build();

        assertFails(quotes.callAsync(request().order(clock.millis() + 30_001).build()), Status.TIMEOUT, false);
        clock.advance(Duration.ofSeconds(30));
        assertThat(List.of(quotes.call(usual), quotes.call(usual))).hasSize(2);
        clock.advance(Duration.ofMillis(1));
        assertFails(quotes.callAsync(usual), Status.TIMEOUT, false);
        assertThat(quotes.call(queued).isSigned()).isTrue();
        clock.advance(Duration.ofHours(1));
        assertFails(quotes.callAsync(queued), Status.TIMEOUT, false);
    }

    @Test
    void memoryOutlastsTheFramesFreshness() {
        var payments = raw(connect(start(bank(pki))), "payments");
        Frame early =
                request().order(clock.millis() + 30_000).lifetimeSeconds(600).build();
        payments.call(early);

        clock.advance(Duration.ofSeconds(629));

        assertFails(payments.callAsync(early), Status.FORBIDDEN, false);
    }

    @Test
    void frameRefusedBeforeItsHandlerMayComeAgain() {
        AtomicInteger arrivals = new AtomicInteger();
        Server server = start(bank(pki)
                .servlet(servlet(
                        "picky",
                        builder -> builder.receptor(payment ->
                                arrivals.incrementAndGet() < 3 ? Verdict.refuse(Status.BUSY) : Verdict.accept()))));
        Client client = closing(Client.builder(server.address())
                .restart(RestartPolicy.linear(5, Duration.ofMillis(1)))
                .build());

        assertThat(raw(client, "picky").call(request().build()).isSigned()).isTrue();
        assertThat(handled).hasValue(1);
    }

    @Test
    void retryOfAFrameThatMayHaveRunGoesToTheServerThatRemembersIt() {
        Servlet failing = text("a").handle((text, exchange) -> {
            if (!text.isEmpty()) {
                handled.incrementAndGet();
                throw new StatusException(Status.UNAVAILABLE, "After the work");
            }
            return text;
        });
        String both = Stream.generate(
                        () -> start(server().security(pki.as(pki.bank())).servlet(failing))
                                .address())
                .limit(2)
                .collect(Collectors.joining(","));
        Client client = closing(Client.builder(both)
                .security(pki.as(pki.ada()))
                .restart(RestartPolicy.linear(3, Duration.ofMillis(1)))
                .build());
        var ref = client.servlet("a", String.class, String.class)
                .withFrame(FrameBuilder::sign)
                .idempotent();
        ref.call("");
        until(() -> client.connections() == 2);

        assertFails(ref.callAsync("work"), Status.FORBIDDEN, false);
        assertThat(handled).hasValue(1);
    }

    @Test
    void fullOrBrokenStoreFailsClosed() {
        var full = raw(connect(start(bank(pki).replayStore(ReplayStore.inMemory(4, clock)))), "payments");
        var broken = raw(
                connect(start(bank(pki).replayStore((signer, frame, until) -> {
                    throw new IllegalStateException("down");
                }))),
                "payments");
        full.call(request().build());
        full.call(request().build());

        assertFails(full.callAsync(request().build()), Status.BUSY, true);
        assertFails(broken.callAsync(request().build()), Status.UNAVAILABLE, true);
        full.call(request().sign(pki.bank()).build());
        clock.advance(Duration.ofSeconds(62));
        full.call(request().build());
        assertThat(handled).hasValue(4);
    }

    @Test
    void unsignedFramesAreReplayCheckedOnlyWhereAServletAsks() {
        Client client = connect(start(server().servlet(Servlet.echo())
                .servlet(text("once").replayChecked().handle((text, exchange) -> text))));
        Frame frame = Frame.builder().message("m").build();

        assertThat(Stream.of("echo", "echo", "once")
                        .map(name -> raw(client, name).call(frame).message()))
                .containsOnly(frame.message());
        assertFails(raw(client, "once").callAsync(frame), Status.FORBIDDEN, false);
    }

    @Test
    void echoNeverRevealsOrSignsWhatItIsSent() {
        Client client = ada(start(bank(pki)), pki);

        OpenedFrame reply =
                client.servlet("echo", Payment.class, OpenedFrame.class).call(PAYMENT);

        assertThat(reply.frame().isConfidential()).isTrue();
        assertThat(reply.frame().isSigned()).isFalse();
        assertFails(
                raw(client, "echo")
                        .callAsync(client.frame().message(new Secret("s")).build()),
                Status.UNAUTHORIZED,
                false);
    }

    @Test
    void confidentialReplyNeedsNoDemandsOfTheRequest() {
        Pki modern = Pki.of(Profile.MODERN);
        SharedKey key = SharedKey.generate("k");
        Servlet vault = Servlet.builder("vault", String.class, Secret.class)
                .handle((name, exchange) -> new Secret(name + handled.incrementAndGet()));
        Server server = start(server().handshake("none")
                .security(modern.trusting().sharedKey(key).build())
                .servlet(vault));
        Client keyHolder = closing(Client.builder(server.address())
                .security(Security.builder()
                        .profile(Profile.MODERN)
                        .sharedKey(key)
                        .build())
                .sharedKey("k")
                .build());

        assertFails(
                connect(server).defaultServlet(String.class, String.class).callAsync("x"), Status.UNAUTHORIZED, true);
        assertThat(ada(server, modern)
                        .defaultServlet(String.class, Secret.class)
                        .call("a"))
                .isEqualTo(new Secret("a1"));
        assertThat(result(keyHolder.defaultServlet(String.class, Secret.class).callAsync("b")))
                .isEqualTo(new Secret("b2"));
    }

    @Test
    void endThatLacksTheKeysFailsBeforeAnyCall() {
        Servlet payments = servlet("payments", same -> same);
        Function<Security, Throwable> serving =
                keys -> catchThrowable(server().handshake("none").security(keys).servlet(payments)::start);
        Function<ClientBuilder, Throwable> calling = builder -> catchThrowable(
                () -> closing(builder.handshake("none").build()).servlet("payments", Payment.class, Receipt.class));

        assertThat(serving.apply(Security.none()))
                .hasMessageStartingWith("Servlet 'payments' receives Payment, which demands a signature");
        assertThat(serving.apply(pki.trusting().build())).hasMessageContaining("demands encryption");
        assertThat(serving.apply(
                        pki.trusting().sharedKey(SharedKey.generate("k")).build()))
                .hasMessageContaining("sends Receipt");
        assertThat(calling.apply(Client.builder("localhost:1")))
                .hasMessageContaining("sends Payment, which demands a signature");
        assertThat(calling.apply(Client.builder("localhost:1").security(pki.as(pki.ada()))))
                .hasMessageContaining("recipient's certificate");
        assertThat(calling.apply(Client.builder("localhost:1").sharedKey("k"))).hasMessageContaining("shared key 'k'");
    }

    @Test
    void otherKeysOnABuilderKeepWhatTheFrameIsFor() {
        Client client = connect(start(bank(pki)));
        var refused = new CompletableFuture<Frame>();
        Client catching = closing(Client.builder("localhost:1")
                .handshake("none")
                .security(pki.as(pki.ada()))
                .recipient(pki.bankRecipient())
                .gate((frame, call) -> refused.complete(frame) ? Verdict.refuse(Status.BUSY) : null)
                .build());

        catching.servlet("payments", Payment.class, Receipt.class)
                .withFrame(frame -> frame.security(pki.as(pki.bank())))
                .callAsync(PAYMENT);

        assertFails(raw(client, "refunds").callAsync(result(refused)), Status.FORBIDDEN, true);
    }

    @Test
    void longDeadlineKeepsASignedFrameFresh() {
        var payments = ada(start(bank(pki)), pki).servlet("payments", Payment.class, Receipt.class);

        clock.advance(Duration.ofMinutes(5));

        assertThat(payments.withDeadline(Duration.ofMinutes(10)).call(PAYMENT).text())
                .startsWith("5");
    }
}
