package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.files.Pem;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.Provenance;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerFixture;
import io.tightbeam.testing.Calls;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A chain that is within its dates and still worthless, at each place where one is judged. */
class EntryPointsTest extends ServerFixture {
    private static final Clock CLOCK = new TestClock(Cert.NOW);
    private static final Cert ROOT = Cert.ca("root")
            .with(Extension.basicConstraints, true, new BasicConstraints(1))
            .selfSigned();
    private static final Cert MIDDLE = Cert.ca("middle").by(ROOT);
    private static final Security GOOD = under(MIDDLE);

    private final AtomicInteger runs = new AtomicInteger();

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("lacks 'CN=own'", under(Cert.ca("own").selfSigned())),
                Arguments.of("at 'CN=no ca'", under(Cert.leaf("no ca").by(ROOT))),
                Arguments.of("path length", under(Cert.ca("one too many").by(MIDDLE), MIDDLE)));
    }

    private static Security under(Cert... issuers) {
        return holding(Cert.leaf("peer").hosts("127.0.0.1").by(issuers[0]), issuers);
    }

    private static Security holding(Cert leaf, Cert... issuers) {
        var chain = Stream.concat(Stream.of(leaf), Stream.of(issuers))
                .map(Cert::x509)
                .toList();
        return Security.builder()
                .profile(Profile.STANDARD)
                .identity(Identity.of(chain, leaf.keys().getPrivate()))
                .trustStore(TrustStore.of(ROOT.x509()))
                .build();
    }

    private CompletableFuture<String> call(String handshake, Security client, Security server) {
        Server started = start(server().clock(CLOCK)
                .handshake(handshake)
                .security(server)
                .servlet(text("t").handle((text, exchange) -> "" + runs.incrementAndGet())));
        return closing(Client.builder(started.address())
                        .clock(CLOCK)
                        .handshake(handshake)
                        .security(client)
                        .build())
                .defaultServlet(String.class, String.class)
                .callAsync("");
    }

    private static Provenance verify(Security signer) {
        Frame frame = Frame.builder()
                .security(signer)
                .message("m")
                .sign(signer.identity().orElseThrow())
                .build();
        return FrameOpener.builder().security(GOOD).clock(CLOCK).build().verify(Frame.decode(frame.encode()));
    }

    @Test
    void soundChainPassesEverywhere() {
        assertThat(Stream.of("ecies", "cms", "tls").map(handshake -> Calls.result(call(handshake, GOOD, GOOD))))
                .containsExactly("1", "2", "3");
        assertThat(verify(GOOD).signer()).isPresent();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("faults")
    void faultyChainFailsAsAClientsAServersAndASigners(String reason, Security faulty) {
        for (String handshake : List.of("ecies", "cms", "tls")) {
            assertFails(call(handshake, faulty, GOOD), Status.UNAUTHORIZED, true);
            assertThat(Calls.failure(call(handshake, GOOD, faulty))).hasMessageContaining(reason);
        }

        assertThat(runs).hasValue(0);
        assertThatThrownBy(() -> verify(faulty))
                .isInstanceOf(FrameException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void certificateOrChainBeyondSixtyFourKibibytesIsRefusedUnparsed() {
        Cert large = Cert.leaf("large")
                .with(new ASN1ObjectIdentifier("2.25.1"), false, new DEROctetString(new byte[40_000]))
                .by(ROOT);
        byte[] twice = Certificates.encodeChain(Cert.chain(large, large));
        byte[] huge = new DerWriter()
                .writeContent(
                        Tags.SEQUENCE,
                        new DerWriter().writeOctets(new byte[65_536]).toByteArray())
                .toByteArray();

        assertThat(verify(holding(large)).signer()).contains(large.x509());
        assertThatThrownBy(() -> Certificates.readAll(new DerReader(twice), Tags.SEQUENCE))
                .hasMessageContaining("more than 65536 bytes");
        assertThatThrownBy(() -> Certificates.read(new DerReader(huge))).hasMessageContaining("more than 65536 bytes");
    }

    @Test
    void deepNestingInsideAnExtensionIsRefusedWithoutOverflowingTheStack() {
        byte[] nested = {Tags.NULL, 0};
        for (int depth = 0; depth < 10_000; depth++) {
            nested = new DerWriter().writeContent(Tags.SEQUENCE, nested).toByteArray();
        }
        Cert leaf = Cert.leaf("deep")
                .with(new Extension(Extension.certificatePolicies, false, nested))
                .by(ROOT);

        assertThatThrownBy(() -> verify(holding(leaf))).isInstanceOf(FrameException.class);

        byte[] file = nested;
        assertThatThrownBy(
                        () -> KeyLoader.create().privateKey(KeySource.text("deep.key", Pem.write("PRIVATE KEY", file))))
                .isInstanceOf(CredentialException.class);
    }
}
