package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.trust.Bouncy;
import io.tightbeam.testing.OpenSsl;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509CRL;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.ocsp.OCSPObjectIdentifiers;
import org.bouncycastle.asn1.x509.AccessDescription;
import org.bouncycastle.asn1.x509.AuthorityInformationAccess;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.IssuingDistributionPoint;
import org.bouncycastle.asn1.x509.ReasonFlags;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.ocsp.BasicOCSPRespBuilder;
import org.bouncycastle.cert.ocsp.CertificateID;
import org.bouncycastle.cert.ocsp.CertificateStatus;
import org.bouncycastle.cert.ocsp.OCSPReq;
import org.bouncycastle.cert.ocsp.OCSPRespBuilder;
import org.bouncycastle.cert.ocsp.RespID;
import org.bouncycastle.cert.ocsp.RevokedStatus;
import org.bouncycastle.cert.ocsp.UnknownStatus;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RevocationTest {
    private static final Cert ROOT = ca("root").selfSigned();
    private static final Instant SOON = NOW.plusSeconds(600);
    private static final String OCSP_SIGNING = "1.3.6.1.5.5.7.3.9";

    private final AtomicInteger requests = new AtomicInteger();
    private final CountDownLatch release = new CountDownLatch(1);
    private HttpServer server;
    private String address;
    private Cert leaf;

    private volatile Reply reply = this::ocsp;
    private volatile Cert responder = ROOT;
    private volatile CertificateStatus status = CertificateStatus.GOOD;
    private volatile Instant nextUpdate = SOON;
    private volatile UnaryOperator<CertificateID> subject = id -> id;
    private volatile UnaryOperator<Extension> nonce = asked -> asked;

    private interface Reply {
        void to(HttpExchange exchange) throws Exception;
    }

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            try (exchange) {
                reply.to(exchange);
            } catch (Exception e) {
                throw new IOException(e);
            }
        });
        server.start();
        address = "http://127.0.0.1:" + server.getAddress().getPort() + "/status";
        leaf = naming(address).by(ROOT);
    }

    @AfterEach
    void stop() {
        release.countDown();
        server.stop(0);
    }

    private static DistributionPointName point(String uri) {
        return new DistributionPointName(new GeneralNames(new GeneralName(GeneralName.uniformResourceIdentifier, uri)));
    }

    private static Cert.Draft naming(String uri) {
        var location = new GeneralName(GeneralName.uniformResourceIdentifier, uri);
        var points = new CRLDistPoint(new DistributionPoint[] {new DistributionPoint(point(uri), null, null)});
        return leaf("leaf")
                .with(
                        Extension.authorityInfoAccess,
                        false,
                        new AuthorityInformationAccess(AccessDescription.id_ad_ocsp, location))
                .with(Extension.cRLDistributionPoints, false, points);
    }

    private void ocsp(HttpExchange exchange) throws Exception {
        var request = new OCSPReq(exchange.getRequestBody().readAllBytes());
        var builder = new BasicOCSPRespBuilder(new RespID(responder.subject()))
                .addResponse(
                        subject.apply(request.getRequestList()[0].getCertID()),
                        status,
                        Date.from(NOW),
                        nextUpdate == null ? null : Date.from(nextUpdate));
        Extension echo = nonce.apply(request.getExtension(OCSPObjectIdentifiers.id_pkix_ocsp_nonce));
        if (echo != null) {
            builder.setResponseExtensions(new Extensions(echo));
        }
        var signed = builder.build(
                Cert.signer(responder.keys().getPrivate(), null),
                new X509CertificateHolder[] {Bouncy.holder(responder.x509())},
                Date.from(NOW));
        send(
                exchange,
                new OCSPRespBuilder().build(OCSPRespBuilder.SUCCESSFUL, signed).getEncoded());
    }

    private static void send(HttpExchange exchange, byte[] body) throws IOException {
        exchange.sendResponseHeaders(200, body.length);
        exchange.getResponseBody().write(body);
    }

    /** The generous limit keeps a slow machine from failing tests that are not about time. */
    private static TrustStore.Builder trust() {
        return TrustStore.builder().anchors(chain(ROOT)).revocationTimeout(Duration.ofSeconds(30));
    }

    private static TrustStore withCrls(X509CRL... crls) {
        return trust().crls(List.of(crls)).build();
    }

    private static void accepted(TrustStore store, Instant at, Cert... presented) {
        assertThatCode(() -> store.validate(chain(presented), Purpose.SIGNER, at))
                .doesNotThrowAnyException();
    }

    private static AbstractThrowableAssert<?, ?> refused(TrustStore store, Instant at, Cert... presented) {
        return assertThatThrownBy(() -> store.validate(chain(presented), Purpose.SIGNER, at))
                .isInstanceOf(TrustException.class);
    }

    private AbstractThrowableAssert<?, ?> refusedByOcsp() {
        return refused(trust().ocsp().build(), NOW, leaf);
    }

    @Test
    void crlRefusesWhatItListsEvenForAnEarlierTimeAndAllOnceStale() {
        Cert other = leaf("other").by(ROOT);
        TrustStore store = withCrls(ROOT.crl(SOON, leaf));

        refused(store, NOW, leaf).hasMessageContaining("'CN=leaf' was revoked");
        refused(store, NOW.minus(Duration.ofDays(7)), leaf).hasMessageContaining("was revoked");
        accepted(store, NOW, other);
        refused(store, SOON.plusSeconds(1), other).hasMessageContaining("stale");
        assertThat(requests).hasValue(0);
    }

    @Test
    void everyLinkNeedsACrlFromItsOwnIssuer() {
        Cert middle = ca("middle").by(ROOT);
        Cert deep = leaf("deep").by(middle);

        accepted(withCrls(ROOT.crl(SOON), middle.crl(SOON)), NOW, deep, middle);
        refused(withCrls(ROOT.crl(SOON)), NOW, deep, middle).hasMessageContaining("whether 'CN=deep' is revoked");
        refused(withCrls(middle.crl(SOON)), NOW, deep, middle).hasMessageContaining("whether 'CN=middle' is revoked");
        refused(withCrls(ca("root").selfSigned().crl(SOON)), NOW, leaf).hasMessageContaining("no complete CRL");
    }

    @Test
    void storingACertificateDoesNotUndoItsRevocation() {
        Cert middle = ca("middle").by(ROOT);
        var crls = List.of(ROOT.crl(SOON, middle, leaf), middle.crl(SOON));

        for (var builder : List.of(trust(), TrustStore.builder())) {
            TrustStore store = builder.anchors(chain(middle, leaf)).crls(crls).build();
            refused(store, NOW, leaf("deep").by(middle)).hasMessageContaining("'CN=middle' was revoked");
            refused(store, NOW, leaf).hasMessageContaining("'CN=leaf' was revoked");
        }
    }

    @Test
    void partialCrlVouchesOnlyWithinItsScope() {
        accepted(
                withCrls(scoped(new IssuingDistributionPoint(point(address), true, false, null, false, false))),
                NOW,
                leaf);
        var delta = new Extension(Extension.deltaCRLIndicator, true, Bouncy.der(new ASN1Integer(1)));
        for (X509CRL partial : List.of(
                scoped(new IssuingDistributionPoint(point(address + "/2"), false, false)),
                scoped(new IssuingDistributionPoint(null, false, true, null, false, false)),
                scoped(new IssuingDistributionPoint(
                        null, false, false, new ReasonFlags(ReasonFlags.superseded), false, false)),
                scoped(new IssuingDistributionPoint(point(address), true, false)),
                ROOT.crl(SOON, List.of(delta)))) {
            refused(withCrls(partial), NOW, leaf).hasMessageContaining("no complete CRL");
        }
    }

    private static X509CRL scoped(IssuingDistributionPoint scope) {
        return ROOT.crl(SOON, List.of(new Extension(Extension.issuingDistributionPoint, true, Bouncy.der(scope))));
    }

    @Test
    void downloadedCrlServesEveryCertificateUntilItsNextUpdate() {
        TrustStore store = trust().downloadCrls().build();
        reply = exchange -> send(exchange, ROOT.crl(SOON).getEncoded());
        accepted(store, NOW, leaf);
        accepted(store, SOON, naming(address).by(ROOT));
        assertThat(requests).hasValue(1);

        reply = exchange -> send(exchange, ROOT.crl(SOON.plusSeconds(600), leaf).getEncoded());
        refused(store, SOON.plusSeconds(1), leaf).hasMessageContaining("was revoked");
    }

    @Test
    void downloadedCrlMustBeTheIssuersFreshAndOfBoundedSize() {
        Map.of(
                        "not signed by", Cert.unchecked(ca("root").selfSigned().crl(SOON)::getEncoded),
                        "stale", Cert.unchecked(ROOT.crl(NOW.minusSeconds(1))::getEncoded),
                        "malformed", "<html>".getBytes(UTF_8),
                        "exceeds", new byte[(8 << 20) + 1])
                .forEach((reason, body) -> {
                    reply = exchange -> send(exchange, body);
                    refused(trust().downloadCrls().build(), NOW, leaf).hasMessageContaining(reason);
                });
    }

    @Test
    void goodAnswerIsRememberedUntilItsNextUpdateAndARevocationToo() {
        TrustStore store = trust().ocsp().build();
        accepted(store, NOW, leaf);
        status = new RevokedStatus(Date.from(NOW));
        accepted(store, SOON, leaf, ROOT);
        assertThat(requests).hasValue(1);

        refused(store, SOON.plusSeconds(1), leaf).hasMessageContaining("was revoked");
        refused(store, SOON.plusSeconds(60), leaf).hasMessageContaining("was revoked");
        assertThat(requests).hasValue(2);
    }

    @Test
    void longLivedAnswerIsAskedForAgainAfterAnHour() {
        TrustStore store = trust().ocsp().build();
        nextUpdate = NOW.plus(Duration.ofDays(7));
        accepted(store, NOW, leaf);
        status = new RevokedStatus(Date.from(NOW));
        refused(store, NOW.plusSeconds(3601), leaf).hasMessageContaining("was revoked");
    }

    @Test
    void answerWithoutNonceOrNextUpdateLastsFiveMinutes() {
        TrustStore store = trust().ocsp().build();
        nextUpdate = null;
        nonce = asked -> null;
        accepted(store, NOW.plusSeconds(300), leaf);
        refused(store, NOW.plusSeconds(301), leaf).hasMessageContaining("stale");
    }

    @Test
    void configuredResponderAnswersForCertificatesThatNameNone() {
        Cert silent = leaf("silent").by(ROOT);
        refused(trust().ocsp().build(), NOW, silent).hasMessageContaining("names no OCSP responder");
        accepted(trust().ocsp(URI.create(address)).build(), NOW, silent);
    }

    @Test
    void onlyTheCaOrItsNamedResponderMayAnswer() {
        responder = leaf("delegate").purpose(OCSP_SIGNING).by(ROOT);
        accepted(trust().ocsp().build(), NOW, leaf);

        for (Cert other : List.of(
                leaf,
                leaf("any").purpose("2.5.29.37.0").by(ROOT),
                leaf("old").purpose(OCSP_SIGNING).until(NOW.minusSeconds(1)).by(ROOT),
                leaf("foreign").purpose(OCSP_SIGNING).by(ca("root").selfSigned()))) {
            responder = other;
            refusedByOcsp().hasMessageContaining("signed neither by the CA");
        }
    }

    @Test
    void answerMustBeGoodFreshAndForThisRequest() {
        nextUpdate = NOW.minusSeconds(1);
        refusedByOcsp().hasMessageContaining("stale");
        status = new UnknownStatus();
        refusedByOcsp().hasMessageContaining("does not know");
        subject = id -> CertificateID.deriveCertificateID(id, BigInteger.valueOf(-1));
        refusedByOcsp().hasMessageContaining("another certificate");
        nonce = asked -> new Extension(asked.getExtnId(), false, Bouncy.der(new DEROctetString(new byte[16])));
        refusedByOcsp().hasMessageContaining("another request");
    }

    @Test
    void brokenResponderFailsClosed() {
        reply = exchange -> send(exchange, "<html>".getBytes(UTF_8));
        refusedByOcsp().hasMessageContaining("malformed");
        reply = exchange -> send(
                exchange,
                new OCSPRespBuilder().build(OCSPRespBuilder.TRY_LATER, null).getEncoded());
        refusedByOcsp().hasMessageContaining("OCSP status 3");
        reply = exchange -> send(exchange, new byte[(64 << 10) + 1]);
        refusedByOcsp().hasMessageContaining("exceeds 65536 bytes");
        reply = exchange -> {
            exchange.getResponseHeaders().add("Location", address);
            exchange.sendResponseHeaders(307, -1);
        };
        refusedByOcsp().hasMessageContaining("HTTP status 307");
        assertThat(requests).hasValue(4);
    }

    @Test
    void answerThatNeverEndsMeetsTheDeadline() {
        reply = exchange -> {
            exchange.sendResponseHeaders(200, 100);
            exchange.getResponseBody().write(0x30);
            exchange.getResponseBody().flush();
            release.await();
        };
        refused(trust().ocsp().revocationTimeout(Duration.ofMillis(300)).build(), NOW, leaf)
                .hasMessageContaining("did not answer within 300 ms");
    }

    @Test
    void failedResponderIsLeftAloneBrieflyAndACrlStandsIn() {
        TrustStore store = trust().ocsp().build();
        reply = exchange -> exchange.sendResponseHeaders(503, -1);
        refused(store, NOW, leaf).hasMessageContaining("503");
        refused(store, NOW.plusSeconds(4), leaf).hasMessageContaining("503");
        assertThat(requests).hasValue(1);
        accepted(trust().ocsp().crls(List.of(ROOT.crl(SOON))).build(), NOW, leaf);

        reply = this::ocsp;
        accepted(store, NOW.plusSeconds(5), leaf);
    }

    @Test
    void concurrentValidationsShareOneRequest() {
        TrustStore store = trust().ocsp().build();
        reply = exchange -> {
            release.await();
            ocsp(exchange);
        };
        var passed = new AtomicInteger();
        List<Thread> threads = Stream.generate(() -> new Thread(() -> {
                    store.validate(chain(leaf), Purpose.SIGNER, NOW);
                    passed.incrementAndGet();
                }))
                .limit(4)
                .toList();
        threads.forEach(Thread::start);
        await().until(() -> threads.stream().allMatch(thread -> thread.getState() == Thread.State.TIMED_WAITING));
        release.countDown();

        await().until(() -> passed.get() == 4);
        assertThat(requests).hasValue(1);
    }

    @Test
    void addressesInAChainThatIsNotTrustedAreNeverContacted() {
        TrustStore store = trust().ocsp().downloadCrls().build();
        Cert twin = ca("root").selfSigned();

        refused(store, NOW, naming(address).by(twin), twin);
        refused(store, NOW, naming(address).selfSigned());
        refused(store, NOW, naming(address).until(NOW.minusSeconds(1)).by(ROOT));
        assertThat(requests).hasValue(0);
    }

    @Test
    void onlyHttpAddressesAreUsed(@TempDir Path directory) throws Exception {
        URI file = Files.write(directory.resolve("crl"), ROOT.crl(SOON).getEncoded())
                .toUri();

        refused(trust().downloadCrls().build(), NOW, naming(file.toString()).by(ROOT))
                .hasMessageContaining("no CRL with an HTTP address");
        assertThatIllegalArgumentException().isThrownBy(() -> trust().ocsp(file));
    }

    @Test
    void answersAndCrlsOfOpenSslAreUnderstood(@TempDir Path directory) throws IOException {
        OpenSsl openssl = new OpenSsl(directory);
        DevCa ca = DevCa.create("ca", Profile.DEFAULT);
        ca.write(directory);
        ca.issueTo(directory, "good");
        ca.issueTo(directory, "lost");
        Files.createFile(directory.resolve("index"));
        Files.writeString(directory.resolve("ca.cnf"), "[ca]\ndefault_ca=d\n[d]\ndatabase=index\ndefault_md=sha256\n");
        for (String step : List.of("-valid good.pem", "-revoke lost.pem", "-gencrl -crldays 1 -out ca.crl")) {
            openssl.run("ca -config ca.cnf -cert ca.pem -keyfile ca.key " + step);
        }
        reply = exchange -> {
            Files.write(directory.resolve("request"), exchange.getRequestBody().readAllBytes());
            openssl.run("ocsp -index index -CA ca.pem -rsigner ca.pem -rkey ca.key -reqin request -respout response");
            send(exchange, Files.readAllBytes(directory.resolve("response")));
        };
        KeyLoader loader = KeyLoader.create();
        Function<String, KeySource> file = name -> KeySource.file(directory.resolve(name));

        for (var builder :
                List.of(trust().ocsp(URI.create(address)), trust().crls(loader.crls(file.apply("ca.crl"))))) {
            TrustStore store = builder.anchors(List.of(ca.certificate())).build();
            store.validate(loader.certificates(file.apply("good.pem")), Purpose.SIGNER, Instant.now());
            assertThatThrownBy(() ->
                            store.validate(loader.certificates(file.apply("lost.pem")), Purpose.SIGNER, Instant.now()))
                    .hasMessageContaining("'CN=lost' was revoked");
        }
    }

    @Test
    void revocationWithoutAnAnchorIsASetUpMistake() {
        assertThatThrownBy(
                        TrustStore.builder().pin(TrustStore.pinOf(leaf.x509())).ocsp()::build)
                .isInstanceOf(CredentialException.class);
    }
}
