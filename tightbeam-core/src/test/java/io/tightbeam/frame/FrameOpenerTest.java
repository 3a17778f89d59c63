package io.tightbeam.frame;

import static io.tightbeam.frame.Rewriting.marked;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.github.luben.zstd.ZstdOutputStream;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.testing.Hex;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameOpenerTest {
    private static final FrameOpener SMALL =
            FrameOpener.builder().maxMessageSize(100_000).build();

    private static Fault faultOf(FrameOpener opener, Frame frame) {
        return catchThrowableOfType(FrameException.class, () -> opener.open(frame))
                .fault();
    }

    private static Frame replaced(Frame frame, String hex, String by) {
        assertThat(Hex.of(frame.encode())).containsOnlyOnce(hex);
        return Frame.decode(Hex.bytes(Hex.of(frame.encode()).replace(hex, by)));
    }

    private static Frame zeros(String how, int size) throws IOException {
        if (!how.equals("ZSTD_UNSIZED")) {
            return Frame.builder()
                    .messageBytes(new byte[size])
                    .compress(Compression.valueOf(how))
                    .build();
        }
        var packed = new ByteArrayOutputStream();
        try (var out = new ZstdOutputStream(packed)) {
            out.write(new byte[size]);
            out.flush();
        }
        return marked(Compactness.of(Oids.ZSTD_ALIAS), packed.toByteArray());
    }

    @Test
    void mismatchesAndUnknownAlgorithmsDiffer() {
        Frame digested = Frame.builder()
                .id("a")
                .order(1)
                .message("hello")
                .messageIntegrity()
                .build();
        Frame witnessed = Frame.builder()
                .id("abcde")
                .order(1)
                .message("hello")
                .frameIntegrity()
                .build();

        assertThat(faultOf(SMALL, replaced(digested, "68656c6c6f", "6a656c6c6f")))
                .isEqualTo(Fault.MESSAGE_MISMATCH);
        assertThat(faultOf(SMALL, replaced(witnessed, "6162636465", "6162636466")))
                .isEqualTo(Fault.FRAME_MISMATCH);
        assertThat(faultOf(SMALL, replaced(digested, "6503040208", "650304027f")))
                .isEqualTo(Fault.WRONG_ALGORITHM);
        assertThat(faultOf(SMALL, replaced(digested, "6503040208", "6503040201")))
                .isEqualTo(Fault.MESSAGE_MISMATCH);
    }

    @ParameterizedTest
    @EnumSource
    void everyDigestProtectsAFrame(DigestAlgorithm digest) {
        Frame frame = Frame.builder()
                .message("m")
                .digest(digest)
                .messageIntegrity()
                .frameIntegrity()
                .build();

        assertThat(frame.messageIntegrity()).contains(DigestInfo.of(digest, digest.digest(Hex.bytes("0c016d"))));
        assertThat(SMALL.open(Frame.decode(frame.encode())).message(String.class))
                .isEqualTo("m");
    }

    @Test
    void saltedDigestOpensOnlyWithItsSalt() {
        byte[] salt = "sixteen bytes ok".getBytes(UTF_8);
        Frame frame = Frame.builder().message("yes").messageIntegrity(salt).build();

        assertThat(FrameOpener.builder().salt(salt).build().open(frame).message(String.class))
                .isEqualTo("yes");
        assertThat(faultOf(SMALL, frame)).isEqualTo(Fault.MESSAGE_MISMATCH);
        assertThat(faultOf(FrameOpener.builder().salt(new byte[16]).build(), frame))
                .isEqualTo(Fault.MESSAGE_MISMATCH);
        assertThatIllegalArgumentException().isThrownBy(() -> Frame.builder().messageIntegrity(new byte[15]));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ZSTD", "ZSTD_UNSIZED", "ZLIB"})
    void inflatesUpToTheLimitAndNoFurther(String how) throws IOException {
        assertThat(SMALL.open(zeros(how, 0)).messageBytes()).isEmpty();
        assertThat(SMALL.open(zeros(how, 100_000)).messageBytes()).isEqualTo(new byte[100_000]);
        assertThat(faultOf(SMALL, zeros(how, 100_001))).isEqualTo(Fault.TOO_LARGE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ZSTD", "ZSTD_UNSIZED", "ZLIB"})
    void outputPastTheLimitIsNeverAllocated(String how) throws IOException {
        Frame bomb = zeros(how, 50_000_000);
        faultOf(SMALL, bomb);
        var threads = (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();

        long before = threads.getCurrentThreadAllocatedBytes();
        assertThat(faultOf(SMALL, bomb)).isEqualTo(Fault.TOO_LARGE);

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1_000_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ZSTD", "ZSTD_UNSIZED", "ZLIB"})
    void anythingButOneWholeStreamIsRefused(String how) throws IOException {
        Frame good = zeros(how, 5000);
        byte[] packed = good.message();

        for (int length : new int[] {0, 3, packed.length - 1, packed.length + 1}) {
            assertThat(faultOf(SMALL, marked(good.metadata.compactness(), Arrays.copyOf(packed, length))))
                    .isEqualTo(Fault.BAD_COMPRESSION);
        }
        assertThat(catchThrowableOfType(FrameException.class, () -> SMALL.open(good, Provenance.NONE, bytes -> false))
                        .fault())
                .isEqualTo(Fault.NO_ROOM);
    }

    @Test
    void markerMayHoldOnlyAValidLevel() throws IOException {
        byte[] packed = zeros("ZLIB", 10).message();
        Function<String, Frame> withLevel = level ->
                marked(new Compactness(0, new AlgorithmId(Oids.ZLIB, Hex.bytes(level)), Oids.DATA, null), packed);

        assertThat(SMALL.open(withLevel.apply("020109")).messageBytes()).hasSize(10);
        assertThat(faultOf(SMALL, withLevel.apply("02010a"))).isEqualTo(Fault.BAD_COMPRESSION);
        assertThat(faultOf(SMALL, withLevel.apply("0500"))).isEqualTo(Fault.BAD_COMPRESSION);
        assertThat(faultOf(SMALL, marked(Compactness.of(Oids.DATA), packed))).isEqualTo(Fault.WRONG_ALGORITHM);
    }

    @Test
    void uncompressedMessageMeetsTheSameLimit() {
        assertThat(faultOf(
                        SMALL, Frame.builder().messageBytes(new byte[100_001]).build()))
                .isEqualTo(Fault.TOO_LARGE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ZSTD", "ZSTD_UNSIZED", "ZLIB"})
    void secondStreamOrSkippableFrameIsRefusedThoughTheLibraryWouldReadOn(String how) throws IOException {
        Frame good = zeros(how, 5000);
        String packed = Hex.of(good.message());
        String skippable = "502a4d180100000007";

        for (String joined : List.of(
                packed + packed, packed + Hex.of(zeros(how, 0).message()), packed + skippable, skippable + packed)) {
            assertThat(faultOf(SMALL, marked(good.metadata.compactness(), Hex.bytes(joined))))
                    .isEqualTo(Fault.BAD_COMPRESSION);
        }
    }

    @Test
    void zstdStreamOfUnknownSizeMayAskForEightMebibytesOfWindowAndNoMore() {
        // A header that gives only the window, and one raw block of one byte.
        Function<String, Frame> withWindow =
                descriptor -> marked(Compactness.of(Oids.ZSTD), Hex.bytes("28b52ffd 00" + descriptor + "090000 2a"));

        assertThat(SMALL.open(withWindow.apply("68")).messageBytes()).containsExactly(42);
        assertThat(faultOf(SMALL, withWindow.apply("69"))).isEqualTo(Fault.BAD_COMPRESSION);
    }

    @Test
    void zstdContentMustHaveTheSizeThatItDeclares() {
        Function<String, Frame> declaring =
                size -> marked(Compactness.of(Oids.ZSTD), Hex.bytes("28b52ffd e0" + size + "110000 2a2a"));

        assertThat(SMALL.open(declaring.apply("0200000000000000")).messageBytes())
                .containsExactly(42, 42);
        assertThat(Stream.of("0100000000000000", "0300000000000000").map(size -> faultOf(SMALL, declaring.apply(size))))
                .containsOnly(Fault.BAD_COMPRESSION);
        assertThat(Stream.of("0200000001000000", "0200000000000080", "ffffffffffffffff")
                        .map(size -> faultOf(SMALL, declaring.apply(size))))
                .isSubsetOf(Fault.TOO_LARGE, Fault.BAD_COMPRESSION);
    }
}
