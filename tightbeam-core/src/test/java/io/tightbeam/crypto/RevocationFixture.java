package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.Bouncy;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.cert.X509CRL;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.assertj.core.api.AbstractThrowableAssert;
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
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.ocsp.BasicOCSPRespBuilder;
import org.bouncycastle.cert.ocsp.CertificateID;
import org.bouncycastle.cert.ocsp.CertificateStatus;
import org.bouncycastle.cert.ocsp.OCSPReq;
import org.bouncycastle.cert.ocsp.OCSPRespBuilder;
import org.bouncycastle.cert.ocsp.RespID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A CA, and a server on loopback that answers for it as each test says. */
abstract class RevocationFixture {
    static final Cert ROOT = ca("root").selfSigned();
    static final Instant SOON = NOW.plusSeconds(600);
    static final String OCSP_SIGNING = "1.3.6.1.5.5.7.3.9";

    final AtomicInteger requests = new AtomicInteger();
    final CountDownLatch release = new CountDownLatch(1);
    private HttpServer server;
    String address;
    Cert leaf;

    volatile Reply reply = this::ocsp;
    volatile Cert responder = ROOT;
    volatile CertificateStatus status = CertificateStatus.GOOD;
    volatile Instant nextUpdate = SOON;
    volatile UnaryOperator<CertificateID> subject = id -> id;
    volatile UnaryOperator<Extension> nonce = asked -> asked;

    interface Reply {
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

    static DistributionPointName point(String uri) {
        return new DistributionPointName(new GeneralNames(new GeneralName(GeneralName.uniformResourceIdentifier, uri)));
    }

    static Cert.Draft naming(String uri) {
        var location = new GeneralName(GeneralName.uniformResourceIdentifier, uri);
        var points = new CRLDistPoint(new DistributionPoint[] {new DistributionPoint(point(uri), null, null)});
        return leaf("leaf")
                .with(
                        Extension.authorityInfoAccess,
                        false,
                        new AuthorityInformationAccess(AccessDescription.id_ad_ocsp, location))
                .with(Extension.cRLDistributionPoints, false, points);
    }

    void ocsp(HttpExchange exchange) throws Exception {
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

    static void send(HttpExchange exchange, byte[] body) throws IOException {
        exchange.sendResponseHeaders(200, body.length);
        exchange.getResponseBody().write(body);
    }

    /** The generous limit keeps a slow machine from failing tests that are not about time. */
    static TrustStore.Builder trust() {
        return TrustStore.builder().anchors(chain(ROOT)).revocationTimeout(Duration.ofSeconds(30));
    }

    static TrustStore withCrls(X509CRL... crls) {
        return trust().crls(List.of(crls)).build();
    }

    static void accepted(TrustStore store, Instant at, Cert... presented) {
        assertThatCode(() -> store.validate(chain(presented), Purpose.SIGNER, at))
                .doesNotThrowAnyException();
    }

    static AbstractThrowableAssert<?, ?> refused(TrustStore store, Instant at, Cert... presented) {
        return assertThatThrownBy(() -> store.validate(chain(presented), Purpose.SIGNER, at))
                .isInstanceOf(TrustException.class);
    }

    AbstractThrowableAssert<?, ?> refusedByOcsp() {
        return refused(trust().ocsp().build(), NOW, leaf);
    }
}
