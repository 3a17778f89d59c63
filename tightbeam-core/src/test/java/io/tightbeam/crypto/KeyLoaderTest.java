package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.internal.files.Pem;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.TestClock;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyLoaderTest {
    private static final Cert ROOT = ca("root").selfSigned();
    private static final Cert MIDDLE = ca("middle").by(ROOT);
    private static final Cert BANK = leaf("bank").by(MIDDLE);
    private static final String ALL = BANK.pem() + BANK.keyPem() + MIDDLE.pem();
    private static final KeyLoader LOADER = KeyLoader.create().withClock(new TestClock(NOW));

    private final KeySource certificate = KeySource.text("bank.pem", BANK.pem());
    private final KeySource key = KeySource.text("bank.key", BANK.keyPem());

    private static AbstractThrowableAssert<?, ?> refused(ThrowingCallable call) {
        String keyText = BANK.keyPem().lines().toList().get(2).substring(0, 12);
        return assertThatThrownBy(call)
                .isInstanceOf(CredentialException.class)
                .satisfies(e -> assertThat(org.assertj.core.util.Throwables.getStackTrace(e))
                        .doesNotContain(keyText));
    }

    private static KeySource both(Cert cert) {
        return KeySource.text("both.pem", cert.pem() + cert.keyPem());
    }

    static Stream<Named<byte[]>> spellings() {
        Stream<Named<String>> texts = Stream.of(
                Named.of("BOM", "\ufeff" + ALL),
                Named.of("BOM before each block", ALL.replace("-----BEGIN", "\ufeff-----BEGIN")),
                Named.of("CRLF", ALL.replace("\n", "\r\n")),
                Named.of("CR", ALL.replace("\n", "\r")),
                Named.of("indented", ALL.indent(4).replace("\n", " \t\n\n")),
                Named.of("no-break spaces", ALL.replace("\n", "\n\u00a0\u00a0")),
                Named.of("folded", ALL.replace("\n", " ")),
                Named.of("joined", ALL.replace("\n", "")),
                Named.of("label folded", ALL.replace("BEGIN ", "BEGIN\n  ")),
                Named.of("escaped", '"' + ALL.replace("\n", "\\r\\n").replace("/", "\\/") + '"'),
                Named.of("text around", "0 s:CN = Bänk\n" + ALL.replace("-\n-", "-\nBag Attributes\n-") + "---\nDONE"),
                Named.of("base64 of it all", Base64.getMimeEncoder().encodeToString(ALL.getBytes(UTF_8))));
        return Stream.concat(
                texts.map(text -> Named.of(text.getName(), text.getPayload().getBytes(UTF_8))),
                Stream.of(
                        Named.of("UTF-16 with BOM", ALL.getBytes(UTF_16)),
                        Named.of("UTF-16LE with BOM", ("\ufeff" + ALL).getBytes(UTF_16LE)),
                        Named.of("UTF-16BE", ALL.getBytes(UTF_16BE)),
                        Named.of("UTF-32", ALL.getBytes(Charset.forName("UTF-32LE")))));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void pemLoadsHoweverItWasSaved(byte[] content) {
        assertThat(LOADER.identity(KeySource.bytes("inline", content)).chain()).isEqualTo(chain(BANK, MIDDLE));
    }

    @Test
    void chainIsPutInOrderWithoutStrangersOrTheCertificateThatWasRenewed() {
        Cert old = leaf("bank").keys(BANK.keys()).until(NOW.minusSeconds(1)).by(MIDDLE);
        String pem = ROOT.pem() + old.pem() + ca("middle").selfSigned().pem() + MIDDLE.pem() + BANK.pem() + ROOT.pem();

        assertThat(LOADER.identity(KeySource.text("chain", pem), key).chain()).isEqualTo(chain(BANK, MIDDLE, ROOT));
    }

    @Test
    void fileCutAnywhereInsideABlockIsRefused() {
        String pem = ROOT.pem() + MIDDLE.pem();
        for (int end = ROOT.pem().length() + "-----BEGIN".length(); end < pem.length() - 1; end++) {
            KeySource cut = KeySource.text("ca.pem", pem.substring(0, end));
            refused(() -> LOADER.certificates(cut)).hasMessageContainingAll("ca.pem", "cut short");
        }
    }

    @Test
    void damagedKeyIsRefusedWithoutBeingQuoted() {
        List<String> lines = new ArrayList<>(BANK.keyPem().lines().toList());
        lines.remove(1);

        refused(() -> LOADER.privateKey(KeySource.text("k", String.join("\n", lines))))
                .hasMessageContaining("damaged");
        refused(() -> LOADER.privateKey(KeySource.text("k", BANK.keyPem().replace("\nM", "\n!"))))
                .hasMessageContaining("not base64");
    }

    @Test
    void noChangedOrMissingByteOfDerEscapesAsAnotherException() throws Exception {
        for (byte[] der :
                List.of(BANK.x509().getEncoded(), BANK.keys().getPrivate().getEncoded())) {
            for (int i = 0; i < der.length; i++) {
                byte[] changed = der.clone();
                changed[i] ^= 0x21;
                for (byte[] bytes : List.of(changed, Arrays.copyOf(der, i))) {
                    KeySource source = KeySource.bytes("der", bytes);
                    Throwable thrown = catchThrowable(() ->
                            LOADER.identity(der.length > 200 ? source : certificate, der.length > 200 ? key : source));
                    assertThat(Stream.ofNullable(thrown))
                            .as("byte %d", i)
                            .allMatch(CredentialException.class::isInstance);
                }
            }
        }
    }

    @Test
    void mismatchedAndSwappedPairsNameBothFiles() {
        KeySource other = KeySource.text("other.key", MIDDLE.keyPem());

        refused(() -> LOADER.identity(certificate, other))
                .hasMessage("Cannot use bank.pem and other.key: The private key does not belong to 'CN=bank'; use the"
                        + " key that this certificate was issued for");
        refused(() -> LOADER.identity(key, certificate)).hasMessageContainingAll("bank.key", "bank.pem", "swap them");
        refused(() -> LOADER.identity(certificate))
                .hasMessageContaining("bank.pem holds no private key, only a certificate");
        refused(() -> LOADER.privateKey(KeySource.text("two", BANK.keyPem() + ROOT.keyPem())))
                .hasMessageContaining("two holds 2 private keys");
    }

    @Test
    void datesAreJudgedByTheGivenClockForLeafAndIntermediate() {
        Cert old = ca("old").until(NOW.minusSeconds(1)).by(ROOT);
        Cert under = leaf("under").by(old);

        refused(() -> LOADER.withClock(new TestClock(NOW.plus(Duration.ofDays(31))))
                        .identity(certificate, key))
                .hasMessageContainingAll("bank.pem", "expired at 2030-01-31", "renew");
        refused(() -> LOADER.withClock(new TestClock(NOW.minus(Duration.ofDays(31))))
                        .identity(certificate, key))
                .hasMessageContainingAll("bank.pem", "not valid until 2029-12-02", "clock");
        refused(() -> LOADER.identity(KeySource.text("all", under.pem() + old.pem() + under.keyPem())))
                .hasMessageContaining("'CN=old' expired");
    }

    @Test
    void keyThatCannotServeSaysWhatCould() {
        assertThat(LOADER.withProfiles(Profile.DEFAULT, Profile.STANDARD)
                        .identity(certificate, key)
                        .algorithm())
                .isEqualTo(KeyAlgorithm.P_256);
        refused(() -> LOADER.withProfiles(Profile.DEFAULT).identity(certificate, key))
                .hasMessageContainingAll("bank.key", "signs with secp256k1", "choose profile 'standard'");
        refused(() -> LOADER.withProfiles(Profile.MODERN)
                        .addKeyAgreement(LOADER.identity(both(BANK)), certificate, key))
                .hasMessageContaining("decrypts with X25519 or ML-KEM-768");
        refused(() -> LOADER.identity(both(leaf("rsa").keys(Cert.rsa(2048)).by(ROOT))))
                .hasMessageContainingAll("both.pem", "RSA that no profile uses");
        refused(() -> LOADER.identity(both(ROOT))).hasMessageContainingAll("both.pem", "digitalSignature");
    }

    @Test
    void missingEmptyAndForeignFilesAreNamed(@TempDir Path directory) throws IOException {
        Map.of(
                        directory.resolve("absent.pem"),
                        "does not exist",
                        Files.writeString(directory.resolve("empty.pem"), ""),
                        "is empty",
                        Files.writeString(directory.resolve("blank.pem"), "\ufeff\r\n"),
                        "is empty",
                        Files.writeString(directory.resolve("notes.txt"), "Dear bank,"),
                        "is not PEM",
                        Files.write(directory.resolve("huge"), new byte[(16 << 20) + 1]),
                        "is larger than",
                        directory,
                        "is a directory")
                .forEach((file, problem) -> refused(() -> LOADER.certificates(KeySource.file(file)))
                        .hasMessageStartingWith(file + " " + problem));
    }

    @Test
    void recipientIsTheLeafThatCanBeEncryptedTo() {
        Cert signing = leaf("bank").usage(KeyUsage.digitalSignature).by(MIDDLE);
        Cert old = leaf("bank").until(NOW.minusSeconds(1)).by(MIDDLE);

        assertThat(LOADER.recipient(KeySource.text("to", MIDDLE.pem() + signing.pem() + old.pem() + BANK.pem())))
                .isEqualTo(BANK.x509());
        refused(() -> LOADER.recipient(KeySource.text("to.pem", signing.pem())))
                .hasMessageContainingAll("to.pem", "keyAgreement");
        refused(() -> LOADER.recipient(KeySource.text("to.pem", old.pem()))).hasMessageContaining("expired");
    }

    @Test
    void sharedKeyIsBase64OrHexOfExactly32Bytes() {
        byte[] secret = DigestAlgorithm.SHA_256.digest(new byte[3]);
        for (String text : List.of(
                Base64.getEncoder().encodeToString(secret) + "\n",
                Base64.getUrlEncoder().withoutPadding().encodeToString(secret),
                "\ufeff" + Hex.of(secret) + "\r\n",
                "\"" + Hex.of(secret) + "\" \r\n",
                "0x" + Hex.of(secret).toUpperCase(Locale.ROOT))) {
            for (Charset charset : List.of(UTF_8, UTF_16LE)) {
                assertThat(LOADER.sharedKey("k", KeySource.bytes("k.txt", text.getBytes(charset)))
                                .insecureBytes())
                        .isEqualTo(secret);
            }
        }
        refused(() -> LOADER.sharedKey("k", KeySource.text("k.txt", "00".repeat(16))))
                .hasMessageContainingAll("k.txt", "16 bytes");
        refused(() -> LOADER.sharedKey("k", KeySource.text("k.txt", "hunter2!")))
                .hasMessageContaining("k.txt is neither")
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"PKCS12", "JKS"})
    void keyStoreEntryLoadsByAliasOrAsAFile(String type) throws Exception {
        char[] password = "secret".toCharArray();
        KeyLoader loader = LOADER.withPassword(password);
        KeyStore store = KeyStore.getInstance(type);
        refused(() -> loader.identity(store, "bank")).hasMessageContaining("load it");
        store.load(null, null);
        store.setKeyEntry(
                "bank", BANK.keys().getPrivate(), password, chain(BANK, MIDDLE).toArray(X509Certificate[]::new));
        store.setCertificateEntry("root", ROOT.x509());
        var file = new ByteArrayOutputStream();
        store.store(file, password);

        assertThat(loader.identity(store, "bank").chain()).isEqualTo(chain(BANK, MIDDLE));
        assertThat(loader.identity(store, null).certificate()).isEqualTo(BANK.x509());
        assertThat(loader.identity(KeySource.bytes("store", file.toByteArray())).chain())
                .isEqualTo(chain(BANK, MIDDLE, ROOT));
        assertThat(loader.certificates(store)).containsExactlyInAnyOrder(BANK.x509(), ROOT.x509());
        refused(() -> loader.identity(store, "root")).hasMessageContainingAll("named 'root'", "[bank]");
        refused(() -> LOADER.withPassword("wrong".toCharArray()).identity(store, "bank"))
                .hasMessageContaining("password does not open entry 'bank'");
    }

    @Test
    void crlsLoadFromPemAndDer() throws Exception {
        var crl = ROOT.crl(NOW, MIDDLE);
        assertThat(LOADER.crls(KeySource.bytes("crl", crl.getEncoded()))).containsExactly(crl);
        assertThat(LOADER.crls(KeySource.text("crl", ROOT.pem() + Pem.write("X509 CRL", crl.getEncoded()))))
                .containsExactly(crl);
        refused(() -> LOADER.crls(certificate)).hasMessageContaining("bank.pem holds no CRL");
    }
}
