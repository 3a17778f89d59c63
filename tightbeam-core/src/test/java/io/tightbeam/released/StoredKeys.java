package io.tightbeam.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** One directory that the command line's {@code keys} wrote. */
record StoredKeys(Release release, String keys, Profile profile) {
    List<DynamicTest> tests() {
        return List.of(
                dynamicTest("the CA's key belongs to its certificate", this::authority),
                dynamicTest("the server is trusted and bears its names", this::server),
                dynamicTest("the client signs and decrypts", this::client),
                dynamicTest("a certificate with a changed byte is refused", this::changed));
    }

    private void authority() {
        // DevCa.open goes by the system's clock. Identity.of refuses a key that is not the certificate's.
        Identity ca = Identity.of(
                release.loader().certificates(release.keyFile(keys, "ca.pem")),
                release.loader().privateKey(release.keyFile(keys, "ca.key")));

        assertThat(ca.certificate().getSubjectX500Principal()).hasToString("CN=tightbeam development CA");
        assertThat(ca.algorithm()).isEqualTo(profile.signature());
    }

    private void server() throws CertificateException {
        Identity server = release.identity(keys, "server");

        validate(server.chain(), Purpose.SERVER);
        assertThat(server.algorithm()).isEqualTo(profile.signature());
        assertThat(server.certificate().getSubjectX500Principal()).hasToString("CN=server");
        assertThat(server.certificate().getSubjectAlternativeNames())
                .<Object>extracting(name -> name.get(1))
                .containsExactly("localhost", "127.0.0.1", "0:0:0:0:0:0:0:1");
        assertThat(server.decrypter()).isPresent();
    }

    private void client() {
        Identity client = release.identity(keys, "client");
        Frame frame = Frame.builder()
                .message("new")
                .sign(client)
                .encryptTo(client.keyAgreementChain().get(0))
                .build();

        OpenedFrame opened = FrameOpener.builder()
                .security(Security.builder()
                        .profile(profile)
                        .identity(client)
                        .trustStore(release.trustStore(keys))
                        .build())
                .clock(release.clock())
                .build()
                .open(frame);

        validate(client.chain(), Purpose.CLIENT);
        assertThat(opened.message(String.class)).isEqualTo("new");
        assertThat(opened.provenance().signer().orElseThrow().getSubjectX500Principal())
                .hasToString("CN=client");
    }

    private void changed() throws CertificateException {
        byte[] der = release.loader()
                .certificates(release.keyFile(keys, "client.pem"))
                .get(0)
                .getEncoded();
        der[der.length - 1] ^= 1;
        List<X509Certificate> chain = release.loader().certificates(KeySource.bytes("changed", der));

        assertThatThrownBy(() -> validate(chain, Purpose.CLIENT)).isInstanceOf(TrustException.class);
    }

    private void validate(List<X509Certificate> chain, Purpose purpose) {
        release.trustStore(keys).validate(chain, purpose, release.clock().instant());
    }
}
