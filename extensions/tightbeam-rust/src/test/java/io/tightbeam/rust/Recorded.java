package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.function.ThrowingConsumer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What was recorded from tightbeam-rs. */
public record Recorded(JsonNode root) {
    public enum Source {
        /** Made by the peer in {@code src/test/rust}, and kept in {@code src/test/resources/recorded}. */
        OWN_PEER,
        /** Made independently and kept beside the project. Tests skip this source where it is absent. */
        EXTERNAL;

        public Recorded load(String name) {
            Path root = Path.of(System.getProperty("tightbeam.root", "../.."));
            Path file = (this == OWN_PEER ? Path.of("src/test/resources/recorded") : root.resolve("../shared/vectors"))
                    .resolve(name + ".json");
            assumeTrue(this == OWN_PEER || Files.isReadable(file), () -> "No recorded vectors at " + file.normalize());
            return new Recorded(new JsonMapper().readTree(file));
        }
    }

    public static byte[] bytes(JsonNode node, String pointer) {
        return HexFormat.of().parseHex(node.at(pointer).asString());
    }

    public static X509Certificate certificate(JsonNode node, String pointer) {
        return Certificates.read(new DerReader(bytes(node, pointer)));
    }

    public X509Certificate certificate(String name) {
        return certificate(root, "/keys/" + name + "/certificate");
    }

    public Identity identity(String name) {
        return Identity.of(List.of(certificate(name)), key(name));
    }

    public Identity withAgreement(String name) {
        return identity(name).withKeyAgreement(List.of(certificate("agreement")), key("agreement"));
    }

    public Clock clock() {
        return Clock.fixed(certificate("agreement").getNotBefore().toInstant().plusSeconds(60), ZoneOffset.UTC);
    }

    public Stream<DynamicTest> each(String list, ThrowingConsumer<JsonNode> test) {
        assertThat(root.get(list)).isNotEmpty();
        return DynamicTest.stream(
                root.get(list).valueStream(), node -> node.get("name").asString(), test);
    }

    private PrivateKey key(String name) {
        return KeyLoader.create()
                .privateKey(KeySource.text(
                        name, root.at("/keys/" + name + "/pkcs8_pem").asString()));
    }
}
