package io.tightbeam.rust;

import static io.tightbeam.rust.Recorded.bytes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.DigestInfo;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.Matrix;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.Version;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

@ParameterizedClass
@EnumSource(Recorded.Source.class)
class FrameVectorsTest {
    private final Recorded vectors;

    FrameVectorsTest(Recorded.Source source) {
        vectors = source.load("frames");
    }

    private SharedKey sharedKey() {
        JsonNode kek = vectors.root().at("/keys/kek");
        return SharedKey.of(new String(bytes(kek, "/identifier"), UTF_8), bytes(kek, "/key"));
    }

    private TrustStore signers() {
        return TrustStore.of(vectors.root().get("keys").propertyNames().stream()
                .filter(name -> name.startsWith("signer"))
                .map(vectors::certificate)
                .toArray(X509Certificate[]::new));
    }

    private FrameOpener opener(JsonNode vector) {
        var keys = Security.builder()
                .identity(vectors.withAgreement("signer"))
                .sharedKey(sharedKey())
                .trustStore(signers());
        var opener = FrameOpener.builder().security(keys.build()).clock(vectors.clock());
        return (vector.path("needs").has("salt") ? opener.salt(bytes(vector, "/needs/salt")) : opener).build();
    }

    private static Frame frameOf(JsonNode vector) {
        return Frame.decode(bytes(vector, "/frame"), Wire.DIALECT);
    }

    private static String hex(Optional<DigestInfo> digest) {
        return digest.map(each -> HexFormat.of().formatHex(each.value())).orElse("");
    }

    @TestFactory
    Stream<DynamicTest> everyFrameOpensToWhatRustReadFromIt() {
        return vectors.each("frames", vector -> {
            var expected = vector.get("expected");
            var carries = expected.get("carries")
                    .valueStream()
                    .map(JsonNode::asString)
                    .toList();
            Frame frame = frameOf(vector);
            OpenedFrame opened = opener(vector).open(frame);

            assertThat(opened.messageBytes()).isEqualTo(bytes(expected, "/plaintext"));
            assertThat(frame.version().ordinal())
                    .isEqualTo(expected.get("version").asInt());
            assertThat(frame.id()).isEqualTo(bytes(expected, "/id"));
            assertThat(Long.toUnsignedString(frame.order()))
                    .isEqualTo(expected.get("order").asString());
            assertThat(frame.digest(DigestAlgorithm.SHA3_256).value()).isEqualTo(bytes(expected, "/frame_hash"));
            assertThat(hex(frame.messageIntegrity()))
                    .isEqualTo(expected.path("message_integrity").asString(""));
            assertThat(hex(frame.frameIntegrity()))
                    .isEqualTo(expected.path("frame_integrity").asString(""));
            assertThat(hex(frame.previousFrame()))
                    .isEqualTo(expected.path("previous_frame").asString(""));
            assertThat(frame.priority().orElse(null)).isEqualTo(expected.has("priority") ? Priority.TOP : null);
            assertThat(frame.lifetime().orElse(0))
                    .isEqualTo(expected.path("lifetime").asLong(0));
            assertThat(frame.matrix().orElse(null))
                    .isEqualTo(
                            expected.has("matrix")
                                    ? Matrix.of(expected.at("/matrix/n").asInt(), bytes(expected, "/matrix/data"))
                                    : null);
            assertThat(frame.isConfidential()).isEqualTo(carries.contains("enc"));
            assertThat(frame.isCompressed()).isEqualTo(carries.contains("zstd"));
            if (carries.contains("sig")) {
                assertThat(opened.provenance().signer())
                        .contains(vectors.certificate(vector.at("/needs/signer").asString()));
                assertThat(opened.provenance().detachedSignature().orElseThrow().content())
                        .isEqualTo(bytes(vector, "/steps/tbs"));
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> framesWithNothingRandomAreBuiltByteForByte() {
        return vectors.each("frames", vector -> {
            Frame recorded = frameOf(vector);
            if (recorded.isConfidential()) {
                // The keys are fresh, and a signature's length or a content type may differ by a few bytes.
                assertThat(rebuild(vector, recorded).size()).isCloseTo(recorded.size(), within(10));
            } else {
                assertThat(rebuild(vector, recorded).encode()).isEqualTo(recorded.encode());
            }
        });
    }

    private Frame rebuild(JsonNode vector, Frame recorded) {
        var needs = vector.get("needs");
        FrameBuilder frame = Frame.builder()
                .dialect(Wire.DIALECT)
                .id(recorded.id())
                .order(recorded.order())
                .messageBytes(bytes(vector, "/expected/plaintext"));
        if (recorded.version() == Version.V3) {
            // Our peer always asks for it. Other frames have the lowest that fits, which the builder must find itself.
            frame.version(Version.V3);
        }
        recorded.compression().ifPresent(frame::compress);
        recorded.priority().ifPresent(frame::priority);
        recorded.lifetime().ifPresent(frame::lifetimeSeconds);
        recorded.previousFrame().ifPresent(frame::previousFrame);
        recorded.matrix().ifPresent(frame::matrix);
        recorded.frameIntegrity().ifPresent(any -> frame.frameIntegrity());
        recorded.messageIntegrity()
                .ifPresent(digest -> frame.messageIntegrity()
                        .digest(DigestAlgorithm.of(digest.algorithm()).orElseThrow()));
        if (needs.has("salt")) {
            frame.messageIntegrity(bytes(needs, "/salt"));
        }
        if (needs.has("signer")) {
            frame.sign(vectors.identity(needs.get("signer").asString()));
        }
        return switch (needs.path("decrypt_with").asString("")) {
            case "kek" -> frame.encryptWith(sharedKey()).build();
            case "agreement" ->
                frame.encryptTo(vectors.certificate("agreement")).build();
            default -> frame.build();
        };
    }

    @TestFactory
    Stream<DynamicTest> everyMalformedFrameIsRefusedAtTheSameStage() {
        Map<String, Set<Fault>> faults = Map.of(
                "signature", Set.of(Fault.BAD_SIGNATURE),
                "frame_integrity", Set.of(Fault.FRAME_MISMATCH),
                "message_integrity", Set.of(Fault.MESSAGE_MISMATCH),
                "decrypt", Set.of(Fault.UNDECRYPTABLE),
                "inflate", Set.of(Fault.BAD_COMPRESSION, Fault.TOO_LARGE));
        return vectors.each("malformed", vector -> {
            String stage = vector.get("refused_at").asString();
            if (stage.equals("decode")) {
                assertThatThrownBy(() -> frameOf(vector)).isInstanceOf(DerException.class);
            } else {
                Frame frame = frameOf(vector);
                assertThat(catchThrowableOfType(
                                        FrameException.class,
                                        () -> opener(vector).open(frame))
                                .fault())
                        .isIn(faults.get(stage));
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> whatRustToleratesStillVerifies() {
        return vectors.each(
                "tolerated",
                vector -> assertThat(opener(vector)
                                .open(frameOf(vector))
                                .provenance()
                                .signer())
                        .contains(vectors.certificate("signer")));
    }
}
