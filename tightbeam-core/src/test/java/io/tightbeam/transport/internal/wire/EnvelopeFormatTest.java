package io.tightbeam.transport.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.der.DerException;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.testing.Shared;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.ServletNames;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class EnvelopeFormatTest {
    @TestFactory
    Stream<DynamicTest> recordedEnvelopesEncodeAgainToTheSameBytes() {
        JsonNode envelopes = Shared.vectors("streams.json").get("envelopes");
        return envelopes.propertyNames().stream()
                // The status of an End is numbered differently in the recorded dialect.
                .filter(name -> !name.startsWith("end-"))
                .map(name -> dynamicTest(name, () -> {
                    byte[] record = Shared.hex(envelopes.get(name).get("hex"));
                    if (name.startsWith("rekey")) {
                        assertThatThrownBy(() -> RawPeer.envelope(record)).isInstanceOf(DerException.class);
                    } else {
                        assertThat(RawPeer.record(RawPeer.envelope(record))).isEqualTo(record);
                    }
                }));
    }

    @Test
    void extrasHaveTheirDocumentedBytes() {
        var open = new Envelope.Open(1, true, CallKind.UNARY, Slice.EMPTY, new CallHeader("a", 5, Map.of("k", "v")));
        var end = new Envelope.End(1, Outcome.refused(Status.BUSY, "x"), Slice.EMPTY);

        assertThat(RawPeer.record(open))
                .isEqualTo(Hex.bytes("a03c a43a a038 3036 020101 0101ff 0a0100 0400 0c18"
                        + Hex.of("urn:tightbeam::servlet:a".getBytes(UTF_8))
                        + "a003020105 a10a 3008 3006 0c016b 0c0176"));
        assertThat(RawPeer.record(end))
                .isEqualTo(Hex.bytes("a017 a415 a213 3011 020101 0a0102 0400 a0030c0178 a1020500"));
    }

    @Test
    void contextIsBoundedAndHoldsNoLineBreaks() {
        Map<String, String> context = new LinkedHashMap<>(Map.of("forged", "a\nb"));
        context.put("huge", "x".repeat(5000));
        IntStream.range(0, 100).forEach(i -> context.put("k" + i, "v"));
        var open = new Envelope.Open(1, true, CallKind.UNARY, Slice.EMPTY, new CallHeader("", 0, context));

        var arrived = ((Envelope.Open) RawPeer.envelope(RawPeer.record(open)))
                .header()
                .context();

        assertThat(arrived).hasSize(31).doesNotContainKeys("forged", "huge");
    }

    @ParameterizedTest
    @CsvSource({
        "urn:tightbeam::servlet:pay,pay",
        "URN:TightBeam::servlet:pay,pay",
        "urn:tightbeam::Servlet:pay,?",
        "urn:tightbeam::servlet:../x,?",
        "urn:tightbeam::servlet:,?",
        "pay,?"
    })
    void onlyWellFormedNamesGetThrough(String urn, String name) {
        assertThat(ServletNames.fromUrn(urn)).isEqualTo(name);
    }

    @Test
    void extremeLimitsClamp() {
        assertThat(MuxLimits.clamped(0, 0, 0)).isEqualTo(new MuxLimits(0, 1024, 1));
        assertThat(MuxLimits.clamped(1L << 32, 1L << 32, -1)).isEqualTo(new MuxLimits(1024, 65_536, 4096));
    }
}
