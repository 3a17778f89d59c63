package io.tightbeam.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.internal.keys.ParsedPublicKey;
import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.Programs;
import io.tightbeam.transport.Client;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.Provider;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that are made inside a SoftHSM token and cannot leave it. */
@EnabledIfSystemProperty(named = "softhsm.library", matches = ".+", disabledReason = "Needs -Ppkcs11 and softhsm2")
class Pkcs11Test {
    private static final String PIN = "123456";
    private static final byte[] MESSAGE = "pay 100".getBytes(UTF_8);
    private static final Cert ROOT = current(Cert.ca("root")).selfSigned();

    @TempDir
    static Path directory;

    private static Provider provider;
    private static KeyStore token;

    private static Cert.Draft current(Cert.Draft draft) {
        return draft.from(Instant.now().minusSeconds(3600)).until(Instant.now().plusSeconds(3600));
    }

    @Beamable(nonRepudiable = true, confidential = true)
    record Note(String text) {}

    @BeforeAll
    static void makeToken() throws Exception {
        // The profile names this file, and it keeps the library away from any tokens that the machine has.
        Files.writeString(Path.of(System.getenv("SOFTHSM2_CONF")), "directories.tokendir = " + directory + "\n");
        Programs.run(
                directory, "softhsm2-util", "--init-token", "--free", "--label", "test", "--pin", PIN, "--so-pin", PIN);
        provider = java.security.Security.getProvider("SunPKCS11")
                .configure("""
                --name = SoftHSM
                library = %s
                slotListIndex = 0
                attributes(generate, CKO_PRIVATE_KEY, *) = {
                  CKA_TOKEN = true
                  CKA_SENSITIVE = true
                  CKA_EXTRACTABLE = false
                  CKA_SIGN = true
                  CKA_DERIVE = true
                }
                attributes(generate, CKO_SECRET_KEY, CKK_GENERIC_SECRET) = {
                  CKA_SENSITIVE = false
                  CKA_EXTRACTABLE = true
                }
                """.formatted(System.getProperty("softhsm.library")));
        token = KeyStore.getInstance("PKCS11", provider);
        token.load(null, PIN.toCharArray());
    }

    private static Identity inToken(String alias, Profile profile) throws Exception {
        var generator = KeyPairGenerator.getInstance("EC", provider);
        generator.initialize(new ECGenParameterSpec(profile.signature().oid().toString()));
        KeyPair keys = generator.generateKeyPair();
        Cert cert = current(Cert.leaf(alias)).keys(keys).hosts("127.0.0.1").by(ROOT);
        token.setKeyEntry(alias, keys.getPrivate(), null, new X509Certificate[] {cert.x509()});

        Identity identity = KeyLoader.create().withProfiles(profile).identity(token, alias);
        assertThat(identity.insecurePrivateKey().orElseThrow().getEncoded()).isNull();
        return identity;
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "standard", "high"})
    void keyThatCannotBeReadOutSignsAndDecrypts(String name) throws Exception {
        Profile profile = Profile.named(name);
        Identity identity = inToken(name, profile);
        ParsedPublicKey known = ParsedPublicKey.of(identity.certificate());
        Decrypter decrypter = identity.decrypter().orElseThrow();

        for (DigestAlgorithm digest : DigestAlgorithm.values()) {
            assertThat(known.verify(MESSAGE, digest, identity.signer().sign(MESSAGE, digest)))
                    .isTrue();
        }
        var fresh = known.encapsulate();
        assertThat(decrypter.sharedSecret(fresh.share())).isEqualTo(fresh.secret());
        fresh.share()[5] ^= 1;
        assertThatThrownBy(() -> decrypter.sharedSecret(fresh.share())).isInstanceOf(GeneralSecurityException.class);
    }

    @ParameterizedTest
    @CsvSource({"default, ecies", "standard, cms", "high, ecies"})
    void bothEndsOfASignedAndEncryptedCallKeepTheirKeysInTheToken(String name, String handshake) throws Exception {
        Profile profile = Profile.named(name);
        Identity bank = inToken("bank-" + name, profile);
        Identity ada = inToken("ada-" + name, profile);
        Function<Identity, Security> as = identity -> Security.builder()
                .profile(profile)
                .identity(identity)
                .trustStore(TrustStore.of(ROOT.x509()))
                .build();
        Servlet notes = Servlet.builder("notes", Note.class, Note.class)
                .handle((note, exchange) -> new Note(
                        note.text() + " from " + exchange.signer().orElseThrow().getSubjectX500Principal()));

        try (Server server = Server.builder("127.0.0.1:0")
                        .handshake(handshake)
                        .security(as.apply(bank))
                        .servlet(notes)
                        .start();
                Client client = Client.builder(server.address())
                        .handshake(handshake)
                        .security(as.apply(ada))
                        .recipient(bank.certificate())
                        .build()) {
            assertThat(client.servlet("notes", Note.class, Note.class).call(new Note("hello")))
                    .isEqualTo(new Note("hello from CN=ada-" + name));
        }
    }

    @Test
    void secondKeyInTheTokenDecryptsForTheFirst() throws Exception {
        Identity second = inToken("decrypting", Profile.STANDARD);
        Identity both = KeyLoader.create().addKeyAgreement(inToken("signing", Profile.STANDARD), token, "decrypting");
        var fresh = ParsedPublicKey.of(second.certificate()).encapsulate();

        assertThat(both.decrypter().orElseThrow().sharedSecret(fresh.share())).isEqualTo(fresh.secret());
    }
}
