package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.OpenSsl;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509CRL;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.IssuingDistributionPoint;
import org.bouncycastle.asn1.x509.ReasonFlags;
import org.bouncycastle.cert.ocsp.CertificateID;
import org.bouncycastle.cert.ocsp.OCSPRespBuilder;
import org.bouncycastle.cert.ocsp.RevokedStatus;
import org.bouncycastle.cert.ocsp.UnknownStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RevocationTest extends RevocationFixture {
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
                        "not signed by",
                        Cert.unchecked(ca("root").selfSigned().crl(SOON)::getEncoded),
                        "stale",
                        Cert.unchecked(ROOT.crl(NOW.minusSeconds(1))::getEncoded),
                        "malformed",
                        "<html>".getBytes(UTF_8),
                        "answer is malformed",
                        Hex.bytes("3080".repeat(100_000)),
                        "exceeds",
                        new byte[(8 << 20) + 1])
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
