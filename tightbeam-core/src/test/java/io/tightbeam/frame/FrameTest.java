package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.internal.AlgorithmId;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.testing.Hex;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTest {
    record Text(String text) {}

    @Beamable(compressed = true, prioritized = true, messageIntegrity = true, frameIntegrity = true)
    record Demanding(String text) {}

    record Wrapper(Optional<List<Demanding>> inner) {}

    @Beamable(minVersion = Version.V3)
    record Modern(int n) {}

    @Beamable
    sealed interface Shape {}

    @Tag(4)
    record Circle(int radius) implements Shape {}

    private static FrameBuilder hi() {
        return Frame.builder().message(new Text("hi"));
    }

    @Test
    void smallestFrameHasItsKnownBytes() {
        assertThat(Hex.of(hi().id("a").order(1).build().encode()))
                .isEqualTo("30130a01003006040161020101040630040c026869");
    }

    @ParameterizedTest
    @CsvSource({
        "30130a01003006040161020101040630040c02686900, 21, 1 bytes trail",
        "3081130a01003006040161020101040630040c026869, 1, more octets than DER requires",
        "30847fffffff0a0100, 1, declares 2147483647 bytes",
        "30130a01043006040161020101040630040c026869, 2, Unknown frame version",
        "30170a0101300a0400020100a2030a0101040630040c026869, 12, is V1 but its priority needs V2",
        "30170a0102300a0400020100a2030a0107040630040c026869, 14, Unknown priority",
        "301c0a0102300f0400020100a5083006020101040178040630040c026869, 12, is V2 but its matrix needs V3",
        "30100a0100300504000201000400a0023000, 14, is V0 but its frame integrity needs V1",
        "30100a0100300504000201000400a1023000, 14, is V0 but its signature needs V1",
        "30100a010030090400020100a10230000400, 12, is V0 but its encryption needs V1",
        "301e0a010330110400020100a50a3008020102040378797a040630040c026869, 19, has 4 cells",
        "30100a010030090400020100a00230000400, 12, is V0 but its message integrity needs V1",
        "30110a0101300a0400020100a3030201010400, 12, is V1 but its lifetime needs V2",
        "30100a010130090400020100a40230000400, 12, is V1 but its previous frame needs V2",
        "30150a0103300e0400020100a507300502010004000400, 16, outside 1 to 255",
        "30140a0100300d040002090100000000000000010400, 11, outside 0 to 2^64-1",
    })
    void refusalGivesOffsetAndReason(String hex, int offset, String reason) {
        DerException refusal = catchThrowableOfType(DerException.class, () -> Frame.decode(Hex.bytes(hex)));

        assertThat(refusal.reason()).contains(reason);
        assertThat(refusal.offset()).isEqualTo(offset);
    }

    @Test
    void parametersNestedTooDeepAreRefused() {
        byte[] nested = {0x05, 0x00};
        for (int i = 0; i < 5000; i++) {
            nested = new DerWriter().writeContent(Tags.SEQUENCE, nested).toByteArray();
        }
        Frame plain = hi().build();
        var marker = new Compactness(0, new AlgorithmId(Oids.ZSTD, nested), Oids.DATA, null);

        byte[] der = Rewriting.marked(marker, plain.message()).encode();

        assertThatThrownBy(() -> Frame.decode(der))
                .isInstanceOf(DerException.class)
                .hasMessageContaining("deeper than 64");
    }

    @Test
    void fixedVersionTooLowForAFieldIsRefusedOnBuilding() {
        assertThatIllegalStateException()
                .isThrownBy(hi().version(Version.V2).matrix(Matrix.ofSize(1))::build)
                .withMessage("The frame is V2 but its matrix needs V3");
        assertThatIllegalStateException().isThrownBy(hi().version(Version.V0).frameIntegrity()::build);
        assertThatIllegalStateException().isThrownBy(hi().version(Version.V1).lifetimeSeconds(1)::build);
        assertThatIllegalStateException()
                .isThrownBy(Frame.builder().message(new Modern(1)).version(Version.V2)::build);
        assertThat(hi().version(Version.V3).build().version()).isEqualTo(Version.V3);
    }

    @Test
    void demandsAreAppliedEvenFromInsideAnotherType() {
        Frame frame = Frame.builder().message(new Wrapper(Optional.empty())).build();

        assertThat(frame.compression()).contains(Compression.ZSTD);
        assertThat(frame.priority()).contains(Priority.NORMAL);
        assertThat(frame.messageIntegrity()).isPresent();
        assertThat(frame.frameIntegrity()).isPresent();
        assertThat(Frame.builder().message(new Modern(1)).build().version()).isEqualTo(Version.V3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"compression", "a priority", "message integrity", "frame integrity"})
    void strippingADemandedFieldFails(String stripped) {
        Map<String, Consumer<FrameBuilder>> fields = Map.of(
                "compression",
                builder -> builder.compress(Compression.ZLIB),
                "a priority",
                builder -> builder.priority(Priority.LOW),
                "message integrity",
                FrameBuilder::messageIntegrity,
                "frame integrity",
                FrameBuilder::frameIntegrity);
        FrameBuilder builder = hi();
        fields.forEach(
                (name, field) -> (name.equals(stripped) ? (Consumer<FrameBuilder>) same -> {} : field).accept(builder));
        OpenedFrame lacking = FrameOpener.defaults().open(builder.build());
        fields.get(stripped).accept(builder);

        assertThat(FrameOpener.defaults().open(builder.build()).message(Demanding.class))
                .isEqualTo(new Demanding("hi"));
        FrameException refusal = catchThrowableOfType(FrameException.class, () -> lacking.message(Demanding.class));
        assertThat(refusal).hasMessage("Demanding demands " + stripped + ", which the frame lacks");
        assertThat(refusal.fault()).isEqualTo(FrameException.Fault.ABSENT);
    }

    @Test
    void alternativeIsEncodedAsItsChoice() {
        assertThat(Hex.of(Frame.builder().message(new Circle(7)).build().message()))
                .isEqualTo("a4053003020107");
    }

    @Test
    void callersCannotChangeAFrame() {
        byte[] id = {1};
        byte[] der = hi().id(id).build().encode();
        Frame frame = Frame.decode(der);
        byte[] before = der.clone();

        Stream.of(id, der, frame.id(), frame.message(), frame.encode()).forEach(bytes -> Arrays.fill(bytes, (byte) 9));

        assertThat(frame.encode()).isEqualTo(before);
        assertThat(frame.id()).containsExactly(1);
        assertThat(frame.toString()).doesNotContain("hi", "6869");
    }

    @Test
    void reusedBuilderGivesFreshIds() {
        FrameBuilder builder = hi();

        assertThat(Stream.generate(() -> Hex.of(builder.build().id())).limit(1000))
                .doesNotHaveDuplicates();
        assertThat(new FrameIds().nextId()).isNotEqualTo(new FrameIds().nextId());
    }

    @Test
    void ordersRiseButNeverRunMoreThanASecondAhead() {
        FrameIds ids = new FrameIds();

        List<Long> orders =
                Stream.generate(() -> ids.nextOrder(50_000)).limit(100_000).toList();

        assertThat(orders).isSorted().startsWith(50_000L, 50_001L).endsWith(51_000L);
        assertThat(ids.nextOrder(49_000)).isEqualTo(51_000);
        assertThat(ids.nextOrder(1_000)).isEqualTo(1_000);
    }

    @Test
    void ordersOfOneIdRiseStrictlyAtAnyRate() {
        FrameIds ids = new FrameIds();

        assertThat(Stream.generate(() -> ids.nextOrder(50_000, new byte[] {1}))
                        .limit(3000)
                        .toList())
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource({
        "1000,5,5999,false",
        "1000,5,6000,true",
        "1000,0,1000,true",
        "1000,-1,9000,false",
        "-1,1,9000,false",
        "9000,0,1000,false"
    })
    void lifetimeIsSecondsAfterOrder(long order, long lifetime, long now, boolean expired) {
        assertThat(hi().order(order).lifetimeSeconds(lifetime).build().isExpired(Instant.ofEpochMilli(now)))
                .isEqualTo(expired);
    }

    @Test
    void lifetimeRoundsUp() {
        assertThat(hi().lifetime(Duration.ofMillis(1001)).build().lifetime()).hasValue(2);
    }

    @Test
    void unknownDialectIsNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> hi().dialect("klingon"))
                .withMessageContaining("'klingon'");
    }

    @Test
    void dialectWithoutItsModuleSaysWhichDependencyToAdd() {
        assertThatThrownBy(() -> Frame.builder().dialect("rs-0.17"))
                .hasMessageEndingWith("add the dependency io.tightbeam:tightbeam-rust");
    }
}
