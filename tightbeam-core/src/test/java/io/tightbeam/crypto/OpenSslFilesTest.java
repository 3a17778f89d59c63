package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.trust.HostNames;
import io.tightbeam.testing.Logs;
import io.tightbeam.testing.OpenSsl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What OpenSSL writes loads, and OpenSSL accepts what {@link DevCa} writes. */
class OpenSslFilesTest {
    private static final KeyLoader PLAIN = KeyLoader.create();

    @TempDir
    static Path directory;

    private OpenSsl openssl;

    @BeforeEach
    void makeCaAndLeafOnce() {
        openssl = new OpenSsl(directory);
        if (!Files.exists(directory.resolve("bank.pem"))) {
            openssl.run("req -x509 -newkey rsa:2048 -nodes -keyout ca.key -out ca.pem -subj /CN=ca");
            openssl.run("ecparam -name prime256v1 -genkey -out bank.key");
            issue("bank");
        }
    }

    private void issue(String name) {
        openssl.run("req -new -key %1$s.key -subj /CN=%1$s -out %1$s.csr".formatted(name));
        openssl.run("x509 -req -in %1$s.csr -CA ca.pem -CAkey ca.key -set_serial 7 -out %1$s.pem".formatted(name));
    }

    private static KeySource file(String name) {
        return KeySource.file(directory.resolve(name));
    }

    private static KeyLoader with(String password) {
        return PLAIN.withPassword(password.toCharArray());
    }

    private static void assertTrusted(Identity identity) {
        TrustStore store =
                TrustStore.builder().anchors(PLAIN.certificates(file("ca.pem"))).build();
        assertThatCode(() -> store.validate(identity.chain(), Purpose.SERVER, Instant.now()))
                .doesNotThrowAnyException();
    }

    @ParameterizedTest
    @CsvSource({
        "ecparam -name secp256k1 -genkey, SECP256K1",
        "ecparam -name secp384r1 -genkey -noout, P_384",
        "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256, P_256",
        "genpkey -algorithm ed25519, ED25519"
    })
    void eachKindOfKeyLoadsAndIsTrustedUnderAnRsaCa(String command, KeyAlgorithm algorithm) {
        openssl.run(command + " -out kind.key");
        issue("kind");
        Identity identity = PLAIN.identity(file("kind.pem"), file("kind.key"));

        assertThat(identity.algorithm()).isEqualTo(algorithm);
        assertTrusted(identity);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"ec", "ec -no_public", "ec -outform DER", "pkey -text", "pkcs8 -topk8 -nocrypt -outform DER"})
    void plainKeyLoadsInEachForm(String command) {
        openssl.run(command + " -in bank.key -out form");
        assertTrusted(PLAIN.identity(file("bank.pem"), file("form")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x509 -in bank.pem -text",
                "x509 -in bank.pem -outform DER",
                "x509 -in bank.pem -trustout",
                "x509 -in bank.pem -addtrust serverAuth",
                "x509 -in bank.pem -addtrust serverAuth -addtrust clientAuth -setalias bank",
                "x509 -in bank.pem -setalias bank -trustout -outform DER",
                "cms -sign -signer bank.pem -inkey bank.key -in ca.pem -outform PEM",
                "crl2pkcs7 -nocrl -certfile ca.pem -certfile bank.pem",
                "crl2pkcs7 -nocrl -certfile bank.pem -outform DER"
            })
    void certificateLoadsInEachForm(String command) {
        openssl.run(command + " -out form");
        assertTrusted(PLAIN.identity(file("form"), file("bank.key")));
    }

    @ParameterizedTest
    @CsvSource({
        "pkcs8 -topk8 -in, secret",
        "pkcs8 -topk8 -in, pässwörd€",
        "pkcs8 -topk8 -outform DER -in, secret",
        "pkcs8 -topk8 -scrypt -in, secret",
        "pkcs8 -topk8 -v1 PBE-SHA1-3DES -in, secret",
        "ec -aes256 -in, secret",
        "ec -des3 -in, pässwörd€",
        "pkcs12 -export -in bank.pem -certfile ca.pem -inkey, secret",
        "pkcs12 -export -in bank.pem -inkey, pässwörd€",
        "pkcs12 -export -in bank.pem -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1 -inkey, secret"
    })
    void encryptedKeyOpensWithItsPasswordOnly(String command, String password) throws IOException {
        Files.writeString(directory.resolve("password"), password);
        openssl.run(command + " bank.key -passout file:password -out locked");
        KeySource chain = file(command.startsWith("pkcs12") ? "locked" : "bank.pem");

        assertTrusted(with(password).identity(chain, file("locked")));
        assertThatThrownBy(() -> with("hunter2").identity(chain, file("locked")))
                .isInstanceOf(CredentialException.class)
                .hasMessageStartingWith("The password does not open " + file("locked"))
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> PLAIN.identity(chain, file("locked")))
                .hasMessageStartingWith(file("locked") + " is encrypted, and no password was given");
    }

    @Test
    void legacyEncryptedKeyLoadsFoldedAndItsCertificateNeedsNoPassword() throws IOException {
        String pem = openssl.run("ec -in bank.key -aes128 -passout pass:secret")
                + Files.readString(directory.resolve("bank.pem"));
        KeySource folded = KeySource.text("inline", pem.replace("\n", " "));

        assertTrusted(with("secret").identity(folded));
        assertThat(PLAIN.certificates(folded)).hasSize(1);
        assertThatThrownBy(() -> with("secret\n").identity(folded)).hasMessageContaining("remove the line break");
        Map.of(
                        "secret\r",
                        "line break",
                        "secret ",
                        "the space",
                        "\ufeffsecret",
                        "byte-order mark",
                        "'secret'",
                        "quotes",
                        "${SECRET}",
                        "set the variable")
                .forEach((password, fix) -> assertThatThrownBy(
                                () -> with(password).identity(folded))
                        .hasMessageContaining(fix)
                        .hasMessageNotContaining(password));
    }

    @Test
    void pkcs12LoadsWithAnEmptyPasswordOrWithoutAKey() {
        openssl.run("pkcs12 -export -in bank.pem -inkey bank.key -passout pass: -out open.p12");
        openssl.run("pkcs12 -export -nokeys -in ca.pem -passout pass:secret -out trust.p12");

        assertTrusted(PLAIN.identity(file("open.p12")));
        assertThat(with("secret").certificates(file("trust.p12"))).isEqualTo(PLAIN.certificates(file("ca.pem")));
    }

    @Test
    void certificateUnderAnotherLabelLoadsBesideAPlainOne() throws IOException {
        String plain = Files.readString(directory.resolve("bank.pem"));
        for (String other : List.of(
                openssl.run("x509 -in ca.pem -addtrust clientAuth"),
                openssl.run("x509 -in ca.pem").replace(" CERTIFICATE", " X.509 CERTIFICATE"),
                openssl.run("crl2pkcs7 -nocrl -certfile ca.pem").replace(" PKCS7", " PKCS #7 SIGNED DATA"))) {
            assertThat(PLAIN.certificates(KeySource.text("both", other + plain)))
                    .hasSize(2)
                    .startsWith(PLAIN.certificates(file("ca.pem")).get(0));
        }
    }

    @Test
    void certificateWithARejectedUseIsNotTrustedUntilItsSettingsAreDropped() throws IOException {
        openssl.run("x509 -in ca.pem -addtrust serverAuth -addreject clientAuth -out barred.pem");
        String both =
                Files.readString(directory.resolve("barred.pem")) + Files.readString(directory.resolve("bank.pem"));

        try (Logs logs = new Logs()) {
            assertThat(PLAIN.certificates(KeySource.text("both", both)))
                    .isEqualTo(PLAIN.certificates(file("bank.pem")));
            assertThat(logs.text()).contains("both has a certificate whose trust settings reject a use");
        }
        assertThatThrownBy(() -> PLAIN.certificates(file("barred.pem")))
                .hasMessageContainingAll("reject a use", "'openssl x509 -in OLD -out NEW'");
        openssl.run("x509 -in barred.pem -out freed.pem");
        assertThat(PLAIN.certificates(file("freed.pem"))).isEqualTo(PLAIN.certificates(file("ca.pem")));
    }

    @ParameterizedTest
    @CsvSource({"secp256k1, SECP256K1", "prime256v1, P_256", "secp384r1, P_384"})
    void keyWithTheExplicitParametersOfAKnownCurveLoadsInEachForm(String curve, KeyAlgorithm algorithm) {
        openssl.run("ecparam -genkey -name " + curve + " -out named.key");
        issue("named");
        openssl.run("ec -in named.key -param_enc explicit -out spelt.key");

        for (String form : List.of(
                "ec -in",
                "ec -conv_form compressed -in",
                "pkey -in",
                "pkcs8 -topk8 -passout pass:secret -in",
                "pkcs12 -export -passout pass:secret -in named.pem -inkey")) {
            openssl.run(form + " spelt.key -out form");
            assertThat(with("secret").identity(file("named.pem"), file("form")).algorithm())
                    .isEqualTo(algorithm);
        }
        openssl.run("pkcs12 -export -passout pass: -in named.pem -inkey spelt.key -out form");
        assertThat(PLAIN.identity(file("form")).algorithm()).isEqualTo(algorithm);
    }

    @Test
    void explicitParametersOfAnyOtherCurveAreRefusedEvenIfOnlyTheGeneratorDiffers() throws IOException {
        openssl.run("ecparam -genkey -name brainpoolP256r1 -param_enc explicit -out other.key");
        openssl.run("ec -in bank.key -param_enc explicit -conv_form compressed -outform DER -out spelt.der");
        String known = HexFormat.of().formatHex(Files.readAllBytes(directory.resolve("spelt.der")));
        // The sign of a compressed point picks it or its negation, which generates the same group.
        Files.write(
                directory.resolve("negated.der"), HexFormat.of().parseHex(known.replace("036b17d1f2", "026b17d1f2")));

        for (String name : List.of("other.key", "negated.der")) {
            assertThatThrownBy(() -> PLAIN.privateKey(file(name)))
                    .hasMessageContainingAll("none of [secp256k1, P-256, P-384]", "make a new key");
        }
    }

    @Test
    void certificateWithExplicitParametersIsRefusedWithACommandThatMendsIt() {
        openssl.run("ecparam -genkey -name prime256v1 -param_enc explicit -out OLD.key");
        issue("OLD");
        openssl.run("pkcs12 -export -in OLD.pem -inkey OLD.key -passout pass: -out OLD.p12");
        String command = "pkey -ec_param_enc named_curve -in OLD.key -out NEW.key";

        for (String name : List.of("OLD.pem", "OLD.p12")) {
            assertThatThrownBy(() -> PLAIN.identity(file(name), file("OLD.key")))
                    .hasMessageContainingAll("explicit curve parameters", "'openssl " + command + "'");
        }
        openssl.run(command);
        issue("NEW");
        assertTrusted(PLAIN.identity(file("NEW.pem"), file("NEW.key")));
    }

    @Test
    void requestOrPublicKeyInTheWrongPlaceIsCalledWhatItIs() {
        openssl.run("pkey -in bank.key -pubout -out bank.pub");
        openssl.run("req -in bank.csr -outform DER -out bank.csr.der");

        assertThatThrownBy(() -> PLAIN.certificates(file("bank.csr"))).hasMessageContaining("have a CA sign");
        assertThatThrownBy(() -> PLAIN.certificates(file("bank.csr.der"))).isInstanceOf(CredentialException.class);
        assertThatThrownBy(() -> PLAIN.privateKey(file("bank.pub"))).hasMessageContaining("only a PUBLIC KEY");
    }

    @Test
    void selfSignedServerIsTrustedAsItselfAndAsItsPin() {
        openssl.run("req -x509 -key bank.key -subj /CN=self -addext subjectAltName=DNS:localhost -out self.pem");
        openssl.run("pkey -in bank.key -pubout -outform DER -out bank.spki");
        String pin = openssl.run("dgst -sha256 -r bank.spki").split(" ")[0];
        Identity self = PLAIN.identity(file("self.pem"), file("bank.key"));

        assertThatCode(() -> {
                    TrustStore.of(self.certificate()).validate(self.chain(), Purpose.SERVER, Instant.now());
                    TrustStore.builder().pin(pin).build().validate(self.chain(), Purpose.SERVER, Instant.now());
                    HostNames.check(self.certificate(), "localhost");
                })
                .doesNotThrowAnyException();
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "standard", "high", "modern"})
    void openSslVerifiesDevelopmentCertificatesAndReadsTheirKeys(String profile) throws IOException {
        Path own = directory.resolve(profile);
        DevCa ca = DevCa.create("dev", Profile.named(profile));
        ca.write(own);
        List<Path> written = ca.issueTo(own, "bank", "bank.example", "::1");
        OpenSsl there = new OpenSsl(own);

        for (String purpose : List.of("sslserver", "sslclient", "smimesign")) {
            assertThat(there.run("verify -x509_strict -CAfile ca.pem -verify_hostname bank.example -verify_ip ::1"
                            + " -purpose " + purpose + " bank.pem"))
                    .contains("bank.pem: OK");
        }
        for (int i = 0; i < written.size(); i += 2) {
            assertThat(there.run("pkey -pubout -in " + written.get(i + 1).getFileName()))
                    .isEqualTo(there.run(
                            "x509 -noout -pubkey -in " + written.get(i).getFileName()));
        }
    }
}
