package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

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
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.function.ThrowingConsumer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/** What was recorded from tightbeam-rs. The root is a missing node if the recording is absent. */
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
            boolean absent = this == EXTERNAL && !Files.isReadable(file);
            return new Recorded(absent ? MissingNode.getInstance() : new JsonMapper().readTree(file));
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

    /** Returns a test for each element of an array, named by the element's {@code name}. */
    public Stream<DynamicTest> each(String array, ThrowingConsumer<JsonNode> test) {
        return unlessAbsent(
                array,
                all -> DynamicTest.stream(
                        all.valueStream(), node -> node.get("name").asString(), test));
    }

    /** Returns a test for each member of an object. */
    public Stream<DynamicTest> eachMember(String object, ThrowingConsumer<Map.Entry<String, JsonNode>> test) {
        return unlessAbsent(object, all -> DynamicTest.stream(all.propertyStream(), Map.Entry::getKey, test));
    }

    /** Surefire counts a test that aborts as skipped, but says nothing of a factory that does. */
    private Stream<DynamicTest> unlessAbsent(String name, Function<JsonNode, Stream<DynamicTest>> tests) {
        if (root.isMissingNode()) {
            return Stream.of(dynamicTest(name, () -> abort("The external recordings are absent")));
        }
        assertThat(root.get(name)).isNotEmpty();
        return tests.apply(root.get(name));
    }

    private PrivateKey key(String name) {
        return KeyLoader.create()
                .privateKey(KeySource.text(
                        name, root.at("/keys/" + name + "/pkcs8_pem").asString()));
    }
}
