package io.tightbeam.spring.keys;

import static io.tightbeam.spring.testing.Apps.port;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.util.FileSystemUtils;

/** Key files in a test's own directory, and applications that use them. */
final class KeyFiles {
    static final Provider BOUNCY = new BouncyCastleProvider();

    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(String from, String to, long cents) {}

    @Beamable(nonRepudiable = true, confidential = true)
    record Receipt(String signer) {}

    static final Payment PAYMENT = new Payment("ada", "bob", 100);

    @TightbeamServlet("payments")
    static class Payments {
        @Handler
        Receipt pay(Payment payment, Exchange exchange) {
            return new Receipt(subject(exchange.signer().orElseThrow()));
        }
    }

    @TightbeamServlet("peer")
    static class Peers {
        @Handler
        String peer(String text, Exchange exchange) {
            return exchange.peer().certificate().map(KeyFiles::subject).orElse("anonymous");
        }
    }

    final Path directory;
    final DevCa ca;

    /** Writes ca.pem, and pairs for bank and ada. */
    KeyFiles(Path directory, Profile profile) throws IOException {
        this.directory = directory;
        this.ca = DevCa.create("test", profile);
        ca.write(directory);
        ca.issueTo(directory, "bank", "127.0.0.1", "bank.example");
        ca.issueTo(directory, "ada");
    }

    static String subject(X509Certificate certificate) {
        return certificate.getSubjectX500Principal().getName();
    }

    static Receipt pay(ApplicationContext context) {
        return template(context).call("self", "payments", PAYMENT, Receipt.class);
    }

    /** Adds properties: {@code @} stands for the directory, and {@code tightbeam.} is put before all but Spring's. */
    ApplicationContextRunner with(ApplicationContextRunner app, String... settings) {
        return app.withPropertyValues(Stream.of(settings)
                .flatMap(each -> each.contains("\n") ? Stream.of(each) : Stream.of(each.split(" +")))
                .map(each -> (each.startsWith("spring.") ? "" : "tightbeam.") + each.replace("@", directory + "/"))
                .toArray(String[]::new));
    }

    /** Returns a bank with no identity yet, whose client {@code self} is ada. */
    ApplicationContextRunner keyless(String... settings) {
        return with(
                with(
                        serving(Payments.class, Peers.class)
                                .withConfiguration(AutoConfigurations.of(SslAutoConfiguration.class)),
                        "trust-stores.partners.certificates=@ca.pem server.trust-store=partners client.trust-store=partners",
                        "client.identity.certificate=@ada.pem client.identity.private-key=@ada.key client.recipient=@bank.pem"),
                settings);
    }

    ApplicationContextRunner bank(String... settings) {
        return with(keyless("identity.certificate=file:@bank.pem identity.private-key=file:@bank.key"), settings);
    }

    String text(String file) throws IOException {
        return Files.readString(directory.resolve(file));
    }

    Identity identity(String name) {
        return KeyLoader.create()
                .identity(
                        KeySource.file(directory.resolve(name + ".pem")),
                        KeySource.file(directory.resolve(name + ".key")));
    }

    void writePkcs12(String name, String password) throws Exception {
        Identity identity = identity(name);
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setKeyEntry(
                name,
                identity.insecurePrivateKey().orElseThrow(),
                password.toCharArray(),
                identity.chain().toArray(X509Certificate[]::new));
        try (OutputStream out = Files.newOutputStream(directory.resolve(name + ".p12"))) {
            store.store(out, password.toCharArray());
        }
    }

    /** Writes an RSA pair for loopback that the CA issued. */
    void writeRsa(String name, Instant until) throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2048);
        KeyPair pair = generator.generateKeyPair();
        write(name + ".pem", certify(name, pair.getPublic(), until));
        write(name + ".key", new JcaPKCS8Generator(pair.getPrivate(), null));
    }

    X509Certificate certify(String name, PublicKey key, Instant until) throws Exception {
        var draft = new JcaX509v3CertificateBuilder(
                        ca.certificate(),
                        BigInteger.valueOf(name.hashCode()).abs(),
                        Date.from(Instant.now().minus(Duration.ofDays(2))),
                        Date.from(until),
                        new X500Name("CN=" + name),
                        key)
                .addExtension(
                        Extension.subjectAlternativeName,
                        false,
                        new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1")));
        return new JcaX509CertificateConverter().getCertificate(draft.build(caSigner()));
    }

    /** Writes a pair as SPIRE issues them: every workload has one subject, and is told apart by its URI. */
    void writeSvid(String name, String uri, String commonName) throws Exception {
        Identity keys = ca.issue(name);
        var draft = new JcaX509v3CertificateBuilder(
                ca.certificate(),
                BigInteger.valueOf(System.nanoTime()).abs(),
                Date.from(Instant.now().minus(Duration.ofDays(2))),
                Date.from(Instant.now().plus(Duration.ofDays(2))),
                new X500Name("C=US,O=SPIRE" + (commonName.isEmpty() ? "" : ",CN=" + commonName)),
                keys.certificate().getPublicKey());
        if (!uri.isEmpty()) {
            draft.addExtension(
                    Extension.subjectAlternativeName,
                    false,
                    new GeneralNames(new GeneralName(GeneralName.uniformResourceIdentifier, uri)));
        }
        write(name + ".pem", new JcaX509CertificateConverter().getCertificate(draft.build(caSigner())));
        write(name + ".key", new JcaPKCS8Generator(keys.insecurePrivateKey().orElseThrow(), null));
    }

    ContentSigner caSigner() throws Exception {
        PrivateKey key = KeyLoader.create().privateKey(KeySource.file(directory.resolve("ca.key")));
        return new JcaContentSignerBuilder("SHA256withECDSA")
                .setProvider(BOUNCY)
                .build(key);
    }

    void write(String file, Object content) throws IOException {
        StringWriter text = new StringWriter();
        try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
            writer.writeObject(content);
        }
        Files.writeString(directory.resolve(file), text.toString());
    }

    /** Writes a pair, old.pem and old.key, that expired long ago. */
    void writeExpired() throws IOException {
        Clock past = Clock.offset(Clock.systemUTC(), Duration.ofDays(-800));
        DevCa.create("past", ca.profile(), past).issueTo(directory, "old", "127.0.0.1");
    }

    /** Publishes files in the directory {@code mount} as Kubernetes does; {@code files} maps their names to ours. */
    void mount(Map<String, String> files) throws IOException {
        Path mount = Files.createDirectories(directory.resolve("mount"));
        Path data = mount.resolve("..data");
        Path previous = Files.exists(data) ? data.toRealPath() : null;
        Path version = Files.createTempDirectory(mount, "..version");
        for (var file : files.entrySet()) {
            Files.copy(directory.resolve(file.getValue()), version.resolve(file.getKey()));
        }
        Files.move(
                Files.createSymbolicLink(mount.resolve("..data_tmp"), version.getFileName()),
                data,
                StandardCopyOption.ATOMIC_MOVE);
        if (previous != null) {
            FileSystemUtils.deleteRecursively(previous);
            return;
        }
        for (String name : files.keySet()) {
            Files.createSymbolicLink(mount.resolve(name), Path.of("..data", name));
        }
    }

    /** Returns a client of the application's server on a connection of its own. */
    Client client(ApplicationContext context, Security.Builder security, UnaryOperator<ClientBuilder> changes) {
        return changes.apply(Client.builder("127.0.0.1:" + port(context))
                        .security(security.trustStore(ca.trustStore()).build()))
                .build();
    }

    @SuppressWarnings("unchecked")
    static Map<String, Object> health(ApplicationContext context, String name) {
        Object keys =
                context.getBean(HealthIndicator.class).health().getDetails().get("keys");
        return ((Map<String, Map<String, Object>>) keys).get(name);
    }
}
