package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlantedFaultsTest extends Specs {
    private static final Specification WEBSOCKET = Specification.bundled("websocket");

    @TestFactory
    Stream<DynamicTest> theServerPassesWithNoFaultPlanted() throws IOException {
        LoopbackServer server = new LoopbackServer(new EchoServer(EchoServer.Flaw.NONE));
        return WEBSOCKET.actors().stream()
                .flatMap(actor -> DynamicTests.forSeeds(
                        Tester.of(WEBSOCKET, actor, server.address())
                                .quiet(Duration.ofMillis(2))
                                .timeout(Duration.ofSeconds(20))
                                .steps(150),
                        2))
                .onClose(() -> assertThatCode(server::close).doesNotThrowAnyException());
    }

    @Execution(ExecutionMode.CONCURRENT)
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ANSWERS_TEXT_AS_BINARY          | WRONG_OUTPUT | 3 | but received ServerBinary
            WASTES_A_LENGTH_FORM            | WRONG_OUTPUT | 3 | length16: expected at least 126 but found 125
            DROPS_64_BIT_LENGTHS            | CLOSED       | 4 | but the connection ended
            FORGETS_THE_KIND_AFTER_A_PING   | WRONG_OUTPUT | 4 | but received ServerText
            IGNORES_PINGS_BETWEEN_FRAGMENTS | TIMEOUT      | 3 | Expected ServerPong but nothing came
            ANSWERS_PONGS                   | WRONG_OUTPUT | 3 | but received ServerPong
            ACCEPTS_RESERVED_BITS           |              | 3 | Expected ServerClose or the end of the connection
            ACCEPTS_A_STRAY_CONTINUATION    |              | 2 | Expected ServerClose or the end of the connection
            STAYS_OPEN_AFTER_CLOSE          | TIMEOUT      | 2 | Expected the end of the connection but nothing came
            """)
    void eachFaultIsCaughtShrunkAndReplayed(EchoServer.Flaw flaw, Failure.Kind kind, int inputs, String problem)
            throws IOException {
        boolean waits = kind == null || kind == Failure.Kind.TIMEOUT;
        assumeTrue(
                !waits || Boolean.getBoolean("tightbeam.full"),
                "Needs -Pfull, since shrinking waits out many timeouts");
        try (LoopbackServer faulty = new LoopbackServer(new EchoServer(flaw));
                LoopbackServer sound = new LoopbackServer(new EchoServer(EchoServer.Flaw.NONE))) {
            Tester tester = Tester.of(WEBSOCKET, "EchoServer", faulty.address())
                    .timeout(Duration.ofMillis(waits ? 1500 : 20_000))
                    .quiet(Duration.ofMillis(5));

            Failure failure =
                    tester.steps(2000).reportsIn(directory).run().failure().orElseThrow();

            assertThat(failure.problem()).contains(problem);
            assertThat(failure.kind())
                    .isIn(kind == null ? List.of(Failure.Kind.TIMEOUT, Failure.Kind.WRONG_OUTPUT) : List.of(kind));
            Path trace = directory.resolve("EchoServer-planning-0.trace");
            assertThat(trace).hasContent(failure.trace());
            // Whether an answer that is not owed comes in time for a replay depends on the load.
            if (flaw != EchoServer.Flaw.ANSWERS_PONGS) {
                assertThat(failure.events().stream().filter(event -> event.startsWith("send ")))
                        .hasSizeLessThanOrEqualTo(inputs);
            }
            assertThat(tester.quiet(Duration.ofMillis(flaw == EchoServer.Flaw.ANSWERS_PONGS ? 1000 : 5))
                            .replay(trace)
                            .passed())
                    .isFalse();
            Tester.of(WEBSOCKET, "EchoServer", sound.address()).replay(trace).assertPassed();
        }
    }
}
