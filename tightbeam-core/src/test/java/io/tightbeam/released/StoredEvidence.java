package io.tightbeam.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.der.DerException;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.Evidence;
import io.tightbeam.trace.Hash;
import io.tightbeam.trace.Trace;
import io.tightbeam.trace.TraceEvent;
import io.tightbeam.trace.TraceEvent.Flag;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.DynamicTest;

/** Evidence with one bare event of each kind, and then one with every optional field. */
record StoredEvidence(Release release) {
    /** Spelt out, so that reordering the enum fails. A star marks the kinds that have a label. */
    private static final String KINDS = """
            START END WARN ERROR GATE_ACCEPT GATE_REJECT REQUEST_RECV RESPONSE_SEND ASSERT_LABEL* ASSERT_PAYLOAD*
            HANDLER_ENTER HANDLER_EXIT CRYPTO_STEP COMPRESS_STEP ROUTE_STEP POLICY_EVAL PROCESS_TRANSITION*
            PROCESS_HIDDEN* SEED_START SEED_END STATE_EXPAND STATE_PRUNE DIVERGENCE_DETECT REFUSAL_SNAPSHOT
            ENABLED_SET_SAMPLE""";

    /** What the first release's {@code inspect} prints for the file. */
    private static final String HASH = "0f7ac38d88f07d4ccb7186d8266cb28a6d2c970d3f6dbf13a28b587ad146fd33";

    List<DynamicTest> tests() {
        return List.of(
                dynamicTest("it has its events and its hash", this::whole),
                dynamicTest("any changed byte is refused, or reads as other evidence", this::changed));
    }

    private void whole() {
        byte[] der = release.bytes("evidence.der");
        Evidence evidence = Evidence.decode(der);

        assertThat(evidence).isEqualTo(expected());
        assertThat(evidence.hash()).hasToString(HASH);
        assertThat(evidence.encode()).isEqualTo(der);
    }

    /** Evidence is not signed, so a change to a value is found only by comparing. */
    private void changed() {
        byte[] der = release.bytes("evidence.der");
        Evidence expected = expected();
        for (int offset = 0; offset < der.length; offset++) {
            byte[] changed = der.clone();
            changed[offset] ^= 1;
            Throwable refusal = catchThrowable(() -> Evidence.decode(changed));
            if (refusal == null) {
                assertThat(Evidence.decode(changed)).as("changed at %d", offset).isNotEqualTo(expected);
            } else {
                assertThat(refusal).as("changed at %d", offset).isInstanceOf(DerException.class);
            }
        }
    }

    private static Evidence expected() {
        List<TraceEvent> events = new ArrayList<>();
        for (String kind : KINDS.split("\\s+")) {
            events.add(new TraceEvent(
                    events.size(),
                    EventKind.valueOf(kind.replace("*", "")),
                    kind.endsWith("*") ? Optional.of("step") : Optional.empty(),
                    Set.of(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Set.of(),
                    List.of()));
        }
        events.add(new TraceEvent(
                events.size(),
                EventKind.ASSERT_PAYLOAD,
                Optional.of("paid"),
                Set.of("side:server", "v2"),
                Optional.of(Hash.ofValue(Payment.STORED)),
                Optional.of(Duration.ofMillis(7)),
                Optional.of(Duration.ofNanos(1500)),
                Set.of(Flag.ASSERT_FAIL, Flag.HIDDEN, Flag.DIVERGENCE, Flag.OVERFLOW),
                List.of(-1L, 42L)));
        return new Evidence(
                Hash.digest("spec".getBytes(UTF_8)),
                new Trace(17, events),
                Evidence.Outcome.REJECT,
                OptionalLong.of(-5));
    }
}
