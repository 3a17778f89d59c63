package io.tightbeam.rust;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.internal.spi.Dialect;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** One way to connect, which both a Java end and the Rust peer can be set to. All share one set of key files. */
public record Wire(String handshake, boolean clientCertificate, boolean hybrid, boolean multiplexed) {
    public static final String DIALECT = "rs-0.17";
    static final Wire CLEARTEXT = new Wire("none", false, false, false);
    static final Wire USUAL = new Wire("hpke", true, false, true);
    static final Path KEYS;

    private static final DevCa CA = Dialect.named(DIALECT).issuing(DevCa.create("test CA", Profile.DEFAULT));
    private static final Map<String, Identity> IDENTITIES = new ConcurrentHashMap<>();

    static {
        try {
            KEYS = Files.createTempDirectory("rust-keys");
            KEYS.toFile().deleteOnExit();
            List<Path> files = new ArrayList<>(CA.write(KEYS));
            for (String name : List.of("server", "client", "gateway", "hive")) {
                files.addAll(CA.issueTo(KEYS, name, "localhost", "127.0.0.1"));
            }
            files.forEach(file -> file.toFile().deleteOnExit());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Stream<Wire> all() {
        List<Wire> all = new ArrayList<>();
        for (boolean multiplexed : List.of(false, true)) {
            all.add(new Wire("none", false, false, multiplexed));
            for (String handshake : List.of("hpke", "cms")) {
                for (int flags = 0; flags < 4; flags++) {
                    all.add(new Wire(handshake, (flags & 1) != 0, (flags & 2) != 0, multiplexed));
                }
            }
        }
        return all.stream();
    }

    static Stream<Wire> streaming() {
        return Stream.of(new Wire("none", false, false, true), USUAL);
    }

    public static Identity identity(String name) {
        return IDENTITIES.computeIfAbsent(name, any -> {
            KeyLoader loader = KeyLoader.create();
            Identity signing = loader.identity(file(name + ".pem"), file(name + ".key"));
            return loader.addKeyAgreement(signing, file(name + "-agreement.pem"), file(name + "-agreement.key"));
        });
    }

    public static X509Certificate agreement(String name) {
        return identity(name).keyAgreementChain().get(0);
    }

    /** Frames carry no certificate here, so a store needs each signer's own beside the CA. */
    static TrustStore trusting(String... signers) {
        return TrustStore.builder()
                .anchors(List.of(CA.certificate()))
                .anchors(Stream.of(signers)
                        .map(name -> identity(name).certificate())
                        .toList())
                .build();
    }

    public static Security.Builder security(String name) {
        return Security.builder().identity(identity(name)).trustStore(trusting());
    }

    private static KeySource file(String name) {
        return KeySource.file(KEYS.resolve(name));
    }

    ServerBuilder server() {
        return Server.builder("127.0.0.1:0")
                .dialect(DIALECT)
                .handshake(handshake)
                .security(profiled(security("server")))
                .clientAuth(clientCertificate ? ClientAuth.NEED : ClientAuth.NONE);
    }

    ClientBuilder client(String address) {
        return Client.builder(address)
                .dialect(DIALECT)
                .handshake(handshake)
                .multiplexed(multiplexed)
                .serverKeyAgreement(agreement("server"))
                .security(profiled(
                        clientCertificate
                                ? security("client")
                                : Security.builder().trustStore(trusting())));
    }

    private Security profiled(Security.Builder keys) {
        return (hybrid ? keys.profile(Profile.named("rs-hybrid")) : keys).build();
    }

    String options() {
        return "handshake=%s hybrid=%s mux=%s client-auth=%s anonymous=%s"
                .formatted(handshake, hybrid, multiplexed, clientCertificate, !clientCertificate);
    }
}
