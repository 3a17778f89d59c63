package io.tightbeam.sample;

import static io.tightbeam.test.TraceAssert.assertThatTrace;
import static io.tightbeam.test.spec.Occurrences.absent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.test.Scenario;
import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.spec.AssertSpec;
import io.tightbeam.test.spring.TightbeamTest;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@TightbeamTest
class SampleTest {
    @Autowired
    TightbeamTemplate template;

    @Autowired
    TraceCollector trace;

    @Test
    void aPaymentIsVerifiedAndDecryptedBeforeItIsHandled() {
        CspProcess guarded = CspProcess.named("Guarded")
                .on("Idle", "request_recv", "Sealed")
                .on("Sealed", "crypto_step", "Verified")
                .on("Verified", "crypto_step", "Open")
                .on("Open", "handler_enter", "Handled")
                .on("Handled", "crypto_step", "Handled")
                .on("Handled", "response_send", "Idle")
                .terminal("Idle")
                .build();
        Payment payment = new Payment("ada", "bob", 1250);

        Scenario.named("payment")
                .trace(trace)
                .check(guarded.onlyTagged("side:server"))
                .check(AssertSpec.named("accepted").gate(Status.ACCEPTED))
                .run(own -> assertThat(template.call("self", "payments", payment, Receipt.class))
                        .isEqualTo(new Receipt(1, payment, "CN=client")));
    }

    @Test
    void aBlankPingReachesNeitherTheServletNorItsWorkers() {
        assertThatThrownBy(() -> template.call("self", "ping", new Ping(""), Pong.class))
                .isInstanceOf(CallException.class);

        assertThatTrace(trace)
                .conformsTo(AssertSpec.named("refused").gate(Status.INVALID).expect("handler_enter", absent()));
    }

    @Test
    void calcAnswersEachAlternative() {
        assertThat(calculate(new Calculation.Add(2, 3))).isEqualTo(5);
        assertThat(calculate(new Calculation.Multiply(-4, 3))).isEqualTo(-12);
        assertThat(calculate(new Calculation.Divide(7, 2))).isEqualTo(3);
    }

    @Test
    void calcRefusesWhatHasNoResult() {
        for (Calculation calculation : List.of(
                new Calculation.Add(Long.MAX_VALUE, 1),
                new Calculation.Divide(1, 0),
                new Calculation.Divide(Long.MIN_VALUE, -1))) {
            assertThatThrownBy(() -> calculate(calculation))
                    .isInstanceOf(CallException.class)
                    .hasMessageStartingWith("invalid");
        }
    }

    @Test
    void concurrentPingsAreEachCountedOnce() {
        List<CompletableFuture<Pong>> replies = IntStream.range(0, 50)
                .mapToObj(i -> template.callAsync("self", "ping", new Ping("hi"), Pong.class))
                .toList();
        assertThat(replies.stream().map(CompletableFuture::join))
                .containsExactlyInAnyOrderElementsOf(IntStream.rangeClosed(1, 50)
                        .mapToObj(count -> new Pong("HI", count))
                        .toList());
    }

    private long calculate(Calculation calculation) {
        return template.call("self", "calc", calculation, Long.class);
    }
}
