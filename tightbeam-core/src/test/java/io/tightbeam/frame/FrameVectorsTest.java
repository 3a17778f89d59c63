package io.tightbeam.frame;

import static io.tightbeam.testing.Shared.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.DerException;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.Shared;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Frames recorded from tightbeam-rs. */
class FrameVectorsTest {
    private final JsonNode vectors = Shared.vectors("frames.json");

    private static boolean carries(JsonNode vector, String feature) {
        return vector.at("/expected/carries")
                .valueStream()
                .anyMatch(each -> each.asString().equals(feature));
    }

    @TestFactory
    Stream<DynamicTest> unencryptedFramesDecodeToTheirStatedFields() {
        var usable = vectors.get("frames")
                .valueStream()
                .filter(each -> !carries(each, "enc"))
                .toList();
        assertThat(usable).hasSize(14);
        return usable.stream().map(each -> dynamicTest(each.get("name").asString(), () -> check(each)));
    }

    private static void check(JsonNode vector) {
        JsonNode expected = vector.get("expected");
        Frame frame = Frame.decode(hex(vector.get("frame")));

        Map<String, String> stated = new HashMap<>();
        expected.properties().stream()
                .filter(field -> !Set.of("carries", "plaintext", "matrix").contains(field.getKey()))
                .forEach(field -> stated.put(field.getKey(), field.getValue().asString()));
        Map<String, String> decoded = new HashMap<>(Map.of(
                "version", "" + frame.version().ordinal(),
                "id", Hex.of(frame.id()),
                "order", Long.toUnsignedString(frame.order()),
                "frame_hash", Hex.of(frame.digest(DigestAlgorithm.SHA3_256).value())));
        frame.priority().ifPresent(priority -> decoded.put("priority", "" + priority.ordinal()));
        frame.lifetime().ifPresent(seconds -> decoded.put("lifetime", Long.toUnsignedString(seconds)));
        frame.previousFrame().ifPresent(digest -> decoded.put("previous_frame", Hex.of(digest.value())));
        frame.messageIntegrity().ifPresent(digest -> decoded.put("message_integrity", Hex.of(digest.value())));
        frame.frameIntegrity().ifPresent(digest -> decoded.put("frame_integrity", Hex.of(digest.value())));

        assertThat(decoded).isEqualTo(stated);
        assertThat(frame.matrix())
                .isEqualTo(Optional.ofNullable(expected.get("matrix"))
                        .map(matrix -> Matrix.of(matrix.get("n").asInt(), hex(matrix.get("data")))));
        assertThat(frame.isSigned()).isEqualTo(carries(vector, "sig"));
        assertThat(frame.isCompressed()).isEqualTo(carries(vector, "zstd"));
        // The other dialect computes message integrity differently.
        byte[] plaintext = carries(vector, "mi")
                ? frame.message()
                : FrameOpener.defaults().open(frame).messageBytes();
        assertThat(plaintext).isEqualTo(hex(expected.get("plaintext")));
    }

    @TestFactory
    Stream<DynamicTest> framesRefusedAtDecodingAreRefused() {
        var refused = vectors.get("malformed")
                .valueStream()
                .filter(each -> each.get("refused_at").asString().equals("decode"))
                .filter(each -> !each.get("name").asString().equals("priority-6"))
                .toList();
        assertThat(refused).hasSize(18);
        return refused.stream()
                .map(each -> dynamicTest(
                        each.get("name").asString(),
                        () -> assertThatExceptionOfType(DerException.class)
                                .isThrownBy(() -> Frame.decode(hex(each.get("frame"))))));
    }

    @Test
    void prioritySixIsHeartbeat() {
        assertThat(malformed("priority-6").priority()).contains(Priority.HEARTBEAT);
    }

    @ParameterizedTest
    @CsvSource({"frame-integrity-wrong,FRAME_MISMATCH", "zstd-seek-table,BAD_COMPRESSION", "zstd-too-large,TOO_LARGE"})
    void framesRefusedAtOpeningAreRefused(String name, FrameException.Fault fault) {
        Frame frame = malformed(name);

        assertThat(catchThrowableOfType(
                                FrameException.class,
                                () -> FrameOpener.defaults().open(frame))
                        .fault())
                .isEqualTo(fault);
    }

    @Test
    void messageIntegrityIsThePlainDigest() {
        assertThat(FrameOpener.defaults()
                        .open(malformed("message-integrity-no-prefix"))
                        .messageBytes())
                .isEqualTo(Hex.bytes("30040c026869"));
    }

    private Frame malformed(String name) {
        return Frame.decode(hex(vectors.get("malformed")
                .valueStream()
                .filter(each -> each.get("name").asString().equals(name))
                .findFirst()
                .orElseThrow()
                .get("frame")));
    }
}
