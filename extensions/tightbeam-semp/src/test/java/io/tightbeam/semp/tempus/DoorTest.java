package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.semp.Fixture;
import io.tightbeam.semp.RawPeer;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.internal.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.Signature;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real sentinel, and a peer that follows the protocol by hand as far as each test lets it. */
class DoorTest extends Fixture {
    /** Longer than a {@link RawPeer} waits, so that only the test's clock can run it out. */
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private static final Identity SENTINEL = TempusIdentity.generate();
    private static final Identity LISTED = TempusIdentity.generate();
    private static final Identity EDGE = TempusIdentity.generate();
    private static final Identity OTHER = TempusIdentity.generate();
    private static final Fields SAMPLE =
            Fields.message("sample").withAtom("store", "tempus_edge").with("n", 8);

    private final TestClock clock = new TestClock(Instant.now());
    private final AtomicReference<Identity> producer = new AtomicReference<>(TempusIdentity.generate());
    private final TokenIssuer issuer = TokenIssuer.of(producer::get).withClock(clock);
    private final AtomicLong nanos = new AtomicLong();
    private final AtomicInteger fetches = new AtomicInteger();
    private final AtomicBoolean issuerDown = new AtomicBoolean();
    private final List<ServerSocket> addresses = new ArrayList<>();
    private TempusNode node;

    @BeforeEach
    void startSentinel() {
        TokenSource source = (type, key) -> {
            fetches.incrementAndGet();
            if (issuerDown.get()) {
                throw new IOException("secret");
            }
            return issuer.issue(type, key);
        };
        TempusNodeBuilder builder = TempusNode.builder("127.0.0.1:0", PeerType.SENTINEL, source)
                .identity(SENTINEL)
                .trustStore(TrustStore.of(LISTED.certificate()))
                .clock(clock)
                .timeout(TIMEOUT);
        builder.nanoClock = nanos::get;
        node = closing(builder.store(
                        PeerType.SENTINEL,
                        StoreSettings.defaults(PeerType.SENTINEL).withInterval(Duration.ofMillis(100)))
                .start());
        until(() -> node.tokenExpiry().isPresent());
    }

    /** The address accepts and says nothing, so the node keeps an entry that it has begun to call. */
    private Descriptor describe(Identity identity, PeerType type) throws IOException {
        byte[] key = Ed25519.keyOf(identity);
        addresses.add(closing(new ServerSocket(0, 50, InetAddress.getLoopbackAddress())));
        return new Descriptor(
                Descriptor.idOf(key),
                key,
                Addresses.parse(
                        "127.0.0.1:" + addresses.get(addresses.size() - 1).getLocalPort()),
                Token.read(issuer.issue(type, key).token()));
    }

    private static Descriptor with(Descriptor peer, byte[] token) {
        return new Descriptor(peer.id(), peer.key(), peer.location(), Token.read(token));
    }

    private static Fields advert(Descriptor self) {
        return Fields.message("advert").with("ver", 1).with("d", self.toTerm());
    }

    private RawPeer dial(Identity identity) throws Exception {
        RawPeer peer = closing(RawPeer.dial(Addresses.parse(node.address()).port(), identity, "tempus/1"));
        assertThat(Descriptor.read(peer.receive().expect("advert").fields("d")).id())
                .isEqualTo(node.id());
        return peer;
    }

    private RawPeer admitted(Identity identity, Descriptor self) throws Exception {
        return prove(
                dial(identity).send(advert(self)),
                nonce -> Ed25519.sign(
                        identity.signer(), Ed25519.join(nonce, self.token().bytes())));
    }

    private static RawPeer prove(RawPeer peer, UnaryOperator<byte[]> proof) throws IOException {
        byte[] nonce = peer.receive().expect("pop_challenge").bytes("nonce", 32, 32);
        peer.send(Fields.message("pop_challenge").with("nonce", new byte[32]))
                .receive()
                .expect("pop_response");
        return peer.send(Fields.message("pop_response").with("sig", proof.apply(nonce)));
    }

    private void expect(RawPeer peer, String reason) throws IOException {
        peer.expectSilentClose();
        until(() -> !node.failures().isEmpty() && node.sockets.heldBytes() == 0);
        assertThat(node.failures()).isEqualTo(Map.of(reason, 1L));
        assertThat(PeerType.values())
                .allSatisfy(store -> assertThat(node.peers(store)).isEmpty());
    }

    @Test
    void aSentinelAnswersASampleAndThenKnowsTheAskerInItsOwnStoreOnly() throws Exception {
        Descriptor edge = describe(EDGE, PeerType.EDGE);
        assertThat(admitted(EDGE, edge).send(SAMPLE).receive())
                .isEqualTo(Entry.message("sample_reply", PeerType.EDGE, List.of()));
        Fields reply =
                admitted(LISTED, describe(LISTED, PeerType.BRIDGE)).send(SAMPLE).receive();

        assertThat(reply.list("entries"))
                .singleElement()
                .satisfies(entry ->
                        assertThat(Fields.of(entry).get("d", Term.class)).isEqualTo(edge.toTerm()));
        assertThat(node.peers(PeerType.EDGE)).extracting(TempusPeer::id).containsExactly(edge.id());
        assertThat(node.peers(PeerType.BRIDGE)).extracting(TempusPeer::type).containsExactly(PeerType.BRIDGE);
        assertThat(node.peers(PeerType.SENTINEL)).isEmpty();
    }

    @Test
    void aTokenAndAProofVerifyWithTheJdksEd25519() throws Exception {
        RawPeer peer = closing(RawPeer.dial(Addresses.parse(node.address()).port(), EDGE, "tempus/1"));
        byte[] token = peer.receive().fields("d").bytes("token", 65, 1024);
        peer.send(advert(describe(EDGE, PeerType.EDGE))).receive();
        byte[] proof = peer.send(Fields.message("pop_challenge").with("nonce", new byte[32]))
                .receive()
                .bytes("sig", 64, 64);

        Signature jdk = Signature.getInstance("Ed25519");
        jdk.initVerify(producer.get().certificate().getPublicKey());
        jdk.update(token, 64, token.length - 64);
        assertThat(jdk.verify(token, 0, 64)).isTrue();
        jdk.initVerify(SENTINEL.certificate().getPublicKey());
        jdk.update(new byte[32]);
        jdk.update(token);
        assertThat(jdk.verify(proof)).isTrue();
        Fields claims = Fields.of(EtfReader.read(Arrays.copyOfRange(token, 64, token.length), size -> {}));
        assertThat(claims.atom("typ")).isEqualTo("tempus_sentinel");
        assertThat(claims.integer("exp", 0, Long.MAX_VALUE))
                .isEqualTo(clock.instant().getEpochSecond() + 300);
    }

    @Test
    void anothersWholeAdvertIsRefused() throws Exception {
        expect(dial(OTHER).send(advert(describe(EDGE, PeerType.EDGE))), "binding_refused");
    }

    @Test
    void aStolenTokenIsRefused() throws Exception {
        expect(
                dial(OTHER)
                        .send(advert(with(
                                describe(OTHER, PeerType.EDGE),
                                describe(EDGE, PeerType.EDGE).token().bytes()))),
                "admission_refused");
    }

    @Test
    void aTokenSignedByItsHolderIsRefused() throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        expect(
                dial(EDGE)
                        .send(advert(with(
                                self,
                                Token.sign(
                                        EDGE.signer(),
                                        self.token().keyId(),
                                        self.key(),
                                        PeerType.EDGE,
                                        clock.instant(),
                                        Duration.ofDays(1))))),
                "admission_refused");
    }

    @ParameterizedTest
    @ValueSource(ints = {-310, 11})
    void aTokenOutsideItsTimeAndTheSkewIsRefused(int issuedIn) throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        byte[] token = issuer.withClock(Clock.offset(clock, Duration.ofSeconds(issuedIn)))
                .issue(PeerType.EDGE, self.key())
                .token();
        expect(dial(EDGE).send(advert(with(self, token))), "admission_refused");
    }

    @Test
    void anIdThatIsNotTheKeysHashIsRefused() throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        expect(
                dial(EDGE)
                        .send(advert(new Descriptor(
                                node.id().replaceAll(".", "0"), self.key(), self.location(), self.token()))),
                "admission_refused");
    }

    @Test
    void aBridgeNeedsTheTrustStoreAsWellAsAToken() throws Exception {
        expect(dial(OTHER).send(advert(describe(OTHER, PeerType.BRIDGE))), "whitelist_reject");
    }

    @Test
    void aProofForAnotherNonceIsRefused() throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        expect(
                prove(
                        dial(EDGE).send(advert(self)),
                        nonce -> Ed25519.sign(
                                EDGE.signer(),
                                Ed25519.join(new byte[32], self.token().bytes()))),
                "pop_failed");
    }

    @Test
    void aRequestInPlaceOfTheProofIsRefused() throws Exception {
        RawPeer peer = dial(EDGE).send(advert(describe(EDGE, PeerType.EDGE)));
        peer.receive();
        expect(peer.send(SAMPLE), "protocol_error");
    }

    @Test
    void anExtraKeyIsRefused() throws Exception {
        expect(dial(EDGE).send(advert(describe(EDGE, PeerType.EDGE)).with("more", 1)), "protocol_error");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a:1\nforged line", "0.0.0.0:1", "inprocess:x", "a:0"})
    void anAddressThatCannotBeDialledIsRefused(String address) throws Exception {
        Fields advert = advert(describe(EDGE, PeerType.EDGE));
        expect(
                dial(EDGE)
                        .send(advert.with(
                                "d", advert.fields("d").with("addr", address).term())),
                "protocol_error");
    }

    @Test
    void aStrangerMaySendLessThanAMember() throws Exception {
        expect(dial(EDGE).sendBytes(new byte[] {0, 0, 8, 1}), "payload_too_large");
        admitted(EDGE, describe(EDGE, PeerType.EDGE))
                .sendBytes(new byte[] {0, 2, 0, 1})
                .expectSilentClose();
        assertThat(node.failures()).isEqualTo(Map.of("payload_too_large", 2L));
    }

    @Test
    void oneEntryOfAnotherTypeVoidsAShuffle() throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        expect(
                admitted(EDGE, self)
                        .send(Entry.message(
                                "shuffle",
                                PeerType.EDGE,
                                List.of(new Entry(self, 0), new Entry(describe(LISTED, PeerType.BRIDGE), 0)))),
                "entry_refused");
    }

    @Test
    void oneForgedEntryVoidsAShuffle() throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        Descriptor forged = with(describe(OTHER, PeerType.EDGE), self.token().bytes());
        expect(
                admitted(EDGE, self)
                        .send(Entry.message(
                                "shuffle", PeerType.EDGE, List.of(new Entry(self, 0), new Entry(forged, 0)))),
                "entry_refused");
    }

    @Test
    void moreThan64EntriesAreRefused() throws Exception {
        Descriptor self = describe(EDGE, PeerType.EDGE);
        expect(
                admitted(EDGE, self)
                        .send(Entry.message("shuffle", PeerType.EDGE, Collections.nCopies(65, new Entry(self, 0)))),
                "protocol_error");
    }

    @Test
    void aSilentPeerMeetsTheTimeout() throws Exception {
        RawPeer peer = closing(RawPeer.dial(Addresses.parse(node.address()).port(), EDGE, "tempus/1"));
        // The handshake has been given its time by now, so it is the advert for which little is left.
        until(() -> node.sockets.underWay() == 1);
        nanos.addAndGet(TIMEOUT.minusMillis(200).toNanos());

        peer.receive().expect("advert");
        expect(peer, "timeout");
    }

    @Test
    void aNodeTakesNothingFromWhoeverElseAnswersAtAPeersAddress() throws Exception {
        admitted(EDGE, describe(EDGE, PeerType.EDGE)).send(SAMPLE).receive();
        Descriptor squatter = describe(OTHER, PeerType.EDGE);
        RawPeer called =
                closing(RawPeer.accept(addresses.get(0), OTHER, "tempus/1")).send(advert(squatter));
        called.receive().expect("advert");
        prove(
                        called,
                        nonce -> Ed25519.sign(
                                OTHER.signer(),
                                Ed25519.join(nonce, squatter.token().bytes())))
                .expectSilentClose();
        until(() -> node.peers(PeerType.EDGE).isEmpty());
        assertThat(node.failures()).isEqualTo(Map.of("binding_refused", 1L));
    }

    @Test
    void aPeerUnderTheNewKeyMakesTheNodeRotateAndTheOldKeyIsThenRefusedByName() throws Exception {
        Descriptor old = describe(EDGE, PeerType.EDGE);
        admitted(EDGE, old).send(SAMPLE).receive();
        Instant expiry = node.tokenExpiry().orElseThrow();
        clock.advance(Duration.ofSeconds(1));
        producer.set(TempusIdentity.generate());
        Descriptor renewed = describe(OTHER, PeerType.EDGE);

        assertThat(dial(OTHER).send(advert(renewed)).receive())
                .isEqualTo(Fields.message("key_rotated").with("kid", old.token().keyId()));
        until(() -> node.tokenExpiry().orElseThrow().isAfter(expiry));

        assertThat(node.peers(PeerType.EDGE)).isEmpty();
        assertThat(dial(EDGE).send(advert(old)).receive())
                .isEqualTo(Fields.message("key_rotated")
                        .with("kid", renewed.token().keyId()));
        assertThat(admitted(OTHER, renewed).send(SAMPLE).receive().list("entries"))
                .isEmpty();
    }

    @Test
    void renewsAtHalfLifeAndWithoutATokenAdmitsNobodyUntilTheIssuerReturns() throws Exception {
        Instant first = node.tokenExpiry().orElseThrow();
        clock.advance(Duration.ofSeconds(148));
        assertThat(node.membership.isDue()).isFalse();
        clock.advance(Duration.ofSeconds(2));
        until(() -> node.tokenExpiry().orElseThrow().equals(first.plusSeconds(150)));
        assertThat(fetches).hasValue(2);

        issuerDown.set(true);
        clock.advance(Duration.ofSeconds(300));
        until(() -> node.tokenFailure().equals(Optional.of("java.io.IOException")));
        assertThat(node.tokenExpiry()).isEmpty();
        expect(closing(RawPeer.dial(Addresses.parse(node.address()).port(), EDGE, "tempus/1")), "no_token");

        issuerDown.set(false);
        until(() -> node.tokenExpiry().isPresent() && node.tokenFailure().isEmpty());
    }
}
