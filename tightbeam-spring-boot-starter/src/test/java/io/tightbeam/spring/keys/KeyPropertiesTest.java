package io.tightbeam.spring.keys;

import static io.tightbeam.spring.keys.KeyFiles.PAYMENT;
import static io.tightbeam.spring.keys.KeyFiles.pay;
import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.spring.keys.KeyFiles.Receipt;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.Provider;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.bouncycastle.cert.jcajce.JcaX509v2CRLBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.ByteArrayResource;

class KeyPropertiesTest {
    private static final String SECRET = "c2hhcmVkIGtleSBvZiB0aGlydHktdHdvIGJ5dGVzISE=";

    @TempDir
    Path directory;

    KeyFiles keys;

    @BeforeEach
    void makeKeys() throws IOException {
        keys = new KeyFiles(directory, Profile.DEFAULT);
    }

    private static void assertPays(ApplicationContextRunner app) {
        app.run(context -> assertThat(pay(context).signer()).isEqualTo("CN=ada"));
    }

    @Test
    void yamlWithFilesAndAPartnerStoreServesSignedCalls() throws IOException {
        String yaml = """
                tightbeam:
                  profile: default                      # or a name under tightbeam.profiles
                  identity: { certificate: "file:keys/bank.pem", private-key: "file:keys/bank.key" }   # or bundle: <Spring SSL bundle>
                  trust-stores:
                    partners: { certificates: ["file:keys/ca.pem"] }
                  server: { address: 0.0.0.0, port: 7420, handshake: ecies, trust-store: partners, client-auth: need }
                  clients:
                    bank: { address: "gateway:7420", trust-store: partners, recipient: "file:keys/bank.pem", deadline: 5s }
                """.replace("keys/", directory + "/");
        var source = new YamlPropertySourceLoader()
                .load("yaml", new ByteArrayResource(yaml.getBytes(UTF_8)))
                .get(0);
        app(KeyFiles.Payments.class)
                .withInitializer(
                        context -> context.getEnvironment().getPropertySources().addLast(source))
                .withPropertyValues(
                        "tightbeam.clients.bank.address=" + Apps.OWN_ADDRESS, "tightbeam.clients.bank.deadline=60s")
                .run(context -> assertThat(template(context).call("bank", "payments", PAYMENT, Receipt.class))
                        .isEqualTo(new Receipt("CN=bank")));
    }

    @Test
    void identityLoadsFromEveryKindOfSource() throws Exception {
        keys.writePkcs12("bank", "open-sesame");
        String both = keys.text("bank.pem") + keys.text("bank.key");
        assertPays(keys.keyless("identity.certificate=@bank.p12 identity.password=open-sesame"));
        assertPays(keys.keyless(
                "identity.certificate=" + keys.text("bank.pem"), "identity.private-key=" + keys.text("bank.key")));
        assertPays(keys.keyless("identity.private-key=" + Base64.getEncoder().encodeToString(both.getBytes(UTF_8))));
        assertPays(
                keys.keyless(
                        "identity.bundle=b spring.ssl.bundle.pem.b.keystore.certificate=@bank.pem spring.ssl.bundle.pem.b.keystore.private-key=@bank.key"));
        assertPays(
                keys.keyless(
                        "identity.bundle=b spring.ssl.bundle.jks.b.keystore.location=@bank.p12 spring.ssl.bundle.jks.b.keystore.password=open-sesame"));
        assertPays(keys.keyless().withBean(Identity.class, () -> keys.identity("bank")));
        try (var loader = new URLClassLoader(
                new URL[] {directory.toUri().toURL()}, getClass().getClassLoader())) {
            assertPays(keys.keyless("identity.certificate=classpath:bank.pem identity.private-key=classpath:/bank.key")
                    .withClassLoader(loader));
        }
    }

    @Test
    void keyAgreementPairDecryptsForAKeyThatOnlySigns() throws IOException {
        assertPays(
                new KeyFiles(directory.resolve("modern"), Profile.MODERN)
                        .bank(
                                "profile=modern server.handshake=cms client.handshake=cms client.recipient=@bank-agreement.pem",
                                "identity.key-agreement.certificate=@bank-agreement.pem identity.key-agreement.private-key=@bank-agreement.key",
                                "client.identity.key-agreement.certificate=@ada-agreement.pem client.identity.key-agreement.private-key=@ada-agreement.key"));
    }

    @Test
    void profileIsAFloorOnlyOnceItIsSet() throws IOException {
        keys.ca.withProfile(Profile.STANDARD).issueTo(directory, "eve");
        String eve =
                "clients.self.profile=standard clients.self.identity.certificate=@eve.pem clients.self.identity.private-key=@eve.key";
        Map<String, Boolean> admitted = Map.of(
                "profile=", true,
                "profile=default", false,
                "profile=default accepted-profiles=standard", true,
                "denied-algorithms=p256", false);
        admitted.forEach((setting, expected) -> keys.bank(setting).run(context -> {
            Security.Builder security = Security.builder()
                    .profile(Profile.STANDARD)
                    .accept(Profile.DEFAULT)
                    .identity(keys.identity("eve"));
            try (Client client = keys.client(context, security, builder -> builder)) {
                Throwable refusal = catchThrowable(
                        () -> client.servlet("peer", String.class, String.class).call(""));
                assertThat(refusal == null).as("%s: %s", setting, refusal).isEqualTo(expected);
            }
        }));
        keys.bank("accepted-profiles=standard,default", eve)
                .run(context -> assertThat(pay(context).signer()).isEqualTo("CN=eve"));
    }

    @Test
    void customProfileChangesOnlyWhatItNames() {
        keys.bank(
                        "profile=house profiles.house.based-on=high profiles.house.signature=secp256k1 profiles.house.curve=secp256k1",
                        "profiles.house.aead=ChaCha20-Poly1305 profiles.house.kem=ML-KEM-768")
                .run(context -> {
                    assertThat(context.getBean(Credentials.class)
                                    .security()
                                    .build()
                                    .profile()
                                    .algorithms())
                            .hasToString("[SHA-384, ChaCha20-Poly1305, secp256k1, secp256k1, ML-KEM-768]");
                    assertThat(pay(context).signer()).isEqualTo("CN=ada");
                });
    }

    @Test
    void retiredIdentityDecryptsThoughItHasExpired() throws Exception {
        keys.writeExpired();
        X509Certificate old = KeyLoader.create()
                .certificates(KeySource.file(directory.resolve("old.pem")))
                .get(0);
        Function<ApplicationContext, String> send = context -> {
            try (Client client = keys.client(
                    context, Security.builder().identity(keys.identity("ada")), builder -> builder.recipient(old))) {
                return client.servlet("peer", Frame.class, Void.class)
                                .call(client.frame().message("").encrypt().build())
                        + " sent";
            }
        };
        keys.bank("identity.retired[0].certificate=@old.pem identity.retired[0].private-key=@old.key")
                .run(context -> assertThat(send.apply(context)).endsWith("sent"));
        keys.bank().run(context -> assertThatThrownBy(() -> send.apply(context)).isInstanceOf(CallException.class));
    }

    @Test
    void clientInheritsListsToo() {
        keys.bank("client.identity.retired[0].certificate=@bank.pem client.identity.retired[0].private-key=@bank.key")
                .run(context -> assertThat(context.getBean(TightbeamProperties.class)
                                .clients()
                                .get("self")
                                .identity()
                                .retired())
                        .singleElement()
                        .extracting(IdentityProperties.Retired::privateKey)
                        .isEqualTo(directory + "/bank.key"));
    }

    @Beamable(confidential = true)
    record Note(String text) {}

    @TightbeamServlet("notes")
    static class Notes {
        @Handler
        Note note(Note note, Exchange exchange) {
            return new Note(note.text() + " " + exchange.frame().isConfidential());
        }
    }

    @Test
    void sharedKeyEncryptsWithoutAnyCertificate() throws IOException {
        Files.writeString(directory.resolve("salt"), SECRET + "\n");
        keys.with(
                        serving(Notes.class),
                        "shared-keys.team-1=" + SECRET,
                        "integrity-salt=@salt clients.self.shared-key=team-1")
                .run(context -> {
                    assertThat(template(context).call("self", "notes", new Note("hi"), Note.class))
                            .isEqualTo(new Note("hi true"));
                    assertThat(context.getBean(Credentials.class)
                                    .security()
                                    .build()
                                    .integritySalt()
                                    .orElseThrow()
                                    .insecureBytes())
                            .isEqualTo(Base64.getDecoder().decode(SECRET));
                });
    }

    @Test
    void serverNameIsCheckedUnlessTurnedOff() {
        assertPays(keys.bank("client.server-name=bank.example"));
        assertPays(keys.bank("client.server-name=shop.example clients.self.verify-server-name=false"));
        keys.bank("client.server-name=shop.example")
                .run(context -> assertThat(refusal(() -> pay(context))).contains("shop.example"));
    }

    @Test
    void clientAuthDecidesWhetherAClientMayBeAnonymous() {
        for (String mode : List.of("need", "want", "none")) {
            keys.bank("server.client-auth=" + mode).run(context -> {
                assertThat(call(context, "peer", "")).isEqualTo(mode.equals("none") ? "anonymous" : "CN=ada");
                try (Client anonymous = keys.client(context, Security.builder(), builder -> builder)) {
                    Throwable refusal = catchThrowable(() -> anonymous
                            .servlet("peer", String.class, String.class)
                            .call(""));
                    assertThat(refusal != null).as(mode).isEqualTo(mode.equals("need"));
                }
            });
        }
    }

    @Test
    void pinsAndRevocationListsNarrowWhoMaySign() throws Exception {
        X509Certificate ada = keys.identity("ada").certificate();
        keys.write(
                "revoked.crl",
                new JcaX509v2CRLBuilder(
                                keys.ca.certificate(), Date.from(Instant.now().minusSeconds(60)))
                        .setNextUpdate(Date.from(Instant.now().plusSeconds(3600)))
                        .addCRLEntry(ada.getSerialNumber(), new Date(), 0)
                        .build(keys.caSigner()));
        String signers = "server.signer-trust-store=signers";
        assertPays(keys.bank(signers, "trust-stores.signers.pins=" + TrustStore.pinOf(ada)));
        for (String store : List.of(
                "trust-stores.signers.pins="
                        + TrustStore.pinOf(keys.identity("bank").certificate()),
                "trust-stores.signers.certificates=@ca.pem trust-stores.signers.crls=@revoked.crl",
                // The certificates name no responder or list, so there can be no evidence.
                "trust-stores.signers.certificates=@ca.pem trust-stores.signers.ocsp=true",
                "trust-stores.signers.certificates=@ca.pem trust-stores.signers.download-crls=true")) {
            keys.bank(signers, store).run(context -> {
                assertThat(call(context, "peer", "")).isEqualTo("CN=ada");
                assertThat(refusal(() -> pay(context))).as(store).matches("(unauthorized|forbidden).*");
            });
        }
    }

    @TightbeamServlet(name = "once", replayChecked = true)
    static class Once {
        @Handler
        void take(String text) {}
    }

    @ParameterizedTest
    @CsvSource({
        "once, server.replay-capacity=",
        "once, server.replay-capacity=100",
        "echo, servlets.echo.replay-checked=true"
    })
    void frameIsRememberedAcrossAPause(String servlet, String setting) {
        keys.with(echoing(Once.class), setting, "server.replay-window=10m").run(context -> {
            Frame frame = template(context).client("self").frame().message("hi").build();
            template(context).call("self", servlet, frame, Void.class);
            context.pause();
            context.restart();
            assertThat(refusal(context, servlet, frame)).isEqualTo("forbidden: The frame has been handled before");
        });
    }

    @Test
    void replayStoreBeanAndCapacityTakeEffect() {
        keys.bank()
                .withBean(ReplayStore.class, () -> (signer, frame, until) -> ReplayStore.Result.FULL)
                .run(context -> assertThat(refusal(() -> pay(context))).startsWith("busy"));
        keys.bank("server.replay-capacity=2").run(context -> {
            pay(context);
            assertThat(refusal(() -> pay(context))).startsWith("busy");
        });
    }

    @Test
    @EnabledIfSystemProperty(named = "softhsm.library", matches = ".+", disabledReason = "Needs -Ppkcs11 and softhsm2")
    void keyInATokenServesAndAWrongPinIsReported() throws Exception {
        Files.writeString(
                Path.of(System.getenv("SOFTHSM2_CONF")),
                "directories.tokendir = " + Files.createDirectory(directory.resolve("tokens")) + "\n");
        Process init = new ProcessBuilder(
                        "softhsm2-util",
                        "--init-token",
                        "--free",
                        "--label",
                        "test",
                        "--pin",
                        "135790",
                        "--so-pin",
                        "135790")
                .start();
        assertThat(init.waitFor(60, TimeUnit.SECONDS) && init.exitValue() == 0).isTrue();
        Path config = Files.writeString(
                directory.resolve("pkcs11.cfg"), """
                name = Token
                library = %s
                slotListIndex = 0
                attributes(generate, CKO_PRIVATE_KEY, *) = { CKA_TOKEN = true CKA_SENSITIVE = true CKA_SIGN = true CKA_DERIVE = true }
                attributes(generate, CKO_SECRET_KEY, CKK_GENERIC_SECRET) = { CKA_SENSITIVE = false CKA_EXTRACTABLE = true }
                """.formatted(System.getProperty("softhsm.library")));
        Files.writeString(
                directory.resolve("windows.cfg"),
                Files.readString(config).replace("\n", "\r\n"),
                StandardCharsets.UTF_16);
        ApplicationContextRunner app = keys.keyless("identity.pkcs11.config=@windows.cfg client.recipient=@token.pem");
        assertReports(
                keys.with(app, "identity.pkcs11.pin=wrong-pin"), "CKR_PIN_INCORRECT", "tightbeam.identity.pkcs11.pin");

        Provider provider = java.security.Security.getProvider("SunPKCS11").configure(config.toString());
        KeyStore token = KeyStore.getInstance("PKCS11", provider);
        token.load(null, "135790".toCharArray());
        var generator = KeyPairGenerator.getInstance("EC", provider);
        generator.initialize(new ECGenParameterSpec("secp256k1"));
        KeyPair pair = generator.generateKeyPair();
        X509Certificate certificate =
                keys.certify("token", pair.getPublic(), Instant.now().plusSeconds(3600));
        token.setKeyEntry("bank", pair.getPrivate(), null, new X509Certificate[] {certificate});
        keys.write("token.pem", certificate);

        assertPays(keys.with(app, "identity.pkcs11.pin=135790 identity.pkcs11.alias=bank"));
        assertReports(
                keys.with(app, "identity.pkcs11.pin=135790 identity.pkcs11.alias=shop"), "[bank]", "pkcs11.alias");
    }
}
