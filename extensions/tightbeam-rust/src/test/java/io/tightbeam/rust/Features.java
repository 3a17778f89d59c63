package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.Matrix;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.Version;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** A list of frame features, which the Rust peer builds and checks just as this does. */
record Features(String list) {
    private static final byte[] SALT = filled(32, 7);
    private static final SharedKey SHARED = SharedKey.of("shared", filled(32, 9));
    private static final Matrix MATRIX = Matrix.of(2, new byte[] {1, 2, 3, 4});
    private static final Frame PREVIOUS = Frame.builder()
            .id("previous")
            .order(1)
            .message(new Note(new byte[] {1}))
            .build();

    static final Features SEALED = new Features("zstd+integrity+witness+recipient+signed");

    record Note(byte[] data) {}

    static Stream<Features> all() {
        String each =
                "plain zstd integrity salted witness sha3-512 priority lifetime previous matrix shared recipient signed";
        String rest = "zstd+witness+priority+lifetime+previous+matrix+signed";
        return Stream.concat(
                        Stream.of(each.split(" ")), Stream.of(rest + "+salted+shared", rest + "+integrity+recipient"))
                .map(Features::new);
    }

    private static byte[] filled(int length, int value) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }

    private List<String> names() {
        return List.of(list.split("\\+"));
    }

    Security security(String own, String peer) {
        var keys = Wire.security(own).signerTrustStore(Wire.trusting(peer)).sharedKey(SHARED);
        return (names().contains("salted") ? keys.integritySalt(SharedKey.of("salt", SALT)) : keys).build();
    }

    FrameBuilder apply(FrameBuilder frame, String peer) {
        frame.id("features:" + list);
        for (String feature : names()) {
            switch (feature) {
                case "plain" -> frame.version(Version.V0);
                case "zstd" -> frame.compress(Compression.ZSTD);
                case "integrity", "salted" -> frame.messageIntegrity();
                case "witness" -> frame.frameIntegrity();
                case "sha3-512" ->
                    frame.digest(DigestAlgorithm.SHA3_512).messageIntegrity().frameIntegrity();
                case "priority" -> frame.priority(Priority.TOP);
                case "lifetime" -> frame.lifetimeSeconds(600);
                case "previous" -> frame.previousFrame(PREVIOUS);
                case "matrix" -> frame.matrix(MATRIX);
                case "shared" -> frame.encryptWith(SHARED);
                case "recipient" -> frame.encryptTo(Wire.agreement(peer));
                case "signed" -> frame.sign();
                default -> throw new IllegalArgumentException(feature);
            }
        }
        return frame;
    }

    /** Opening has verified whatever is present, so this checks that each is. */
    Note check(OpenedFrame opened, String peer) {
        Frame frame = opened.frame();
        assertThat(names()).allMatch(feature -> switch (feature) {
            case "zstd" -> frame.isCompressed();
            case "integrity", "salted" -> frame.messageIntegrity().isPresent();
            case "witness" -> frame.frameIntegrity().isPresent();
            case "sha3-512" -> frame.messageIntegrity().orElseThrow().value().length == 64;
            case "priority" -> frame.priority().equals(Optional.of(Priority.TOP));
            case "lifetime" -> frame.lifetime().equals(OptionalLong.of(600));
            case "previous" -> frame.previousFrame().equals(Optional.of(PREVIOUS.digest(DigestAlgorithm.SHA3_256)));
            case "matrix" -> frame.matrix().equals(Optional.of(MATRIX));
            case "shared", "recipient" -> frame.isConfidential();
            case "signed" ->
                opened.provenance()
                        .signer()
                        .equals(Optional.of(Wire.identity(peer).certificate()));
            default -> !frame.isConfidential() && !frame.isCompressed();
        });
        return opened.message(Note.class);
    }

    /** Returns a servlet that demands these features of the client, and answers with them. */
    Servlet servlet(String name) {
        return Servlet.builder(name, Frame.class, Frame.class)
                .handle((frame, exchange) -> apply(exchange.reply(), "client")
                        .message(check(exchange.opened(), "client"))
                        .build());
    }

    void call(Client client, String servlet, String peer) {
        byte[] data = Echoes.pattern(0, 256);
        OpenedFrame reply = client.servlet(servlet, Note.class, OpenedFrame.class)
                .withFrame(frame -> apply(frame, peer))
                .call(new Note(data));
        assertThat(check(reply, peer).data()).isEqualTo(data);
    }
}
