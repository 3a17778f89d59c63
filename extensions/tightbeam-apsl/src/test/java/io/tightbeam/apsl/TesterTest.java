package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TesterTest extends Specs {
    private static final String PING_PONG = "init state S where on X do send P continue end";

    private final List<LoopbackServer> servers = new ArrayList<>();

    @AfterEach
    void stop() throws IOException {
        for (LoopbackServer server : servers) {
            server.close();
        }
    }

    private Tester tester(Specification specification, LoopbackServer.Handler handler) throws IOException {
        servers.add(new LoopbackServer(handler));
        return Tester.of(specification, "A", servers.get(servers.size() - 1).address())
                .quiet(Duration.ofMillis(2))
                .timeout(Duration.ofSeconds(20))
                .steps(60);
    }

    private static LoopbackServer.Handler answering(IntFunction<String> answers) {
        return (in, out) -> {
            for (String answer = "";
                    !answer.endsWith(".");
                    out.write(answer.replace(".", "").getBytes(UTF_8))) {
                answer = answers.apply(in.readByte());
            }
        };
    }

    @Test
    void anOutputThatCrossesAnInputIsNoFault() throws IOException {
        // Q is allowed only before X is read. The server holds it back until X is on its way.
        Specification crossing = actor("""
                init state S where on X do send P next T  anytime do send Q continue end
                state T where end""");

        tester(crossing, answering(input -> "QP")).run().assertPassed();
        assertThat(tester(crossing, answering(input -> "PQ"))
                        .quiet(Duration.ofSeconds(1))
                        .steps(3)
                        .run()
                        .failure()
                        .orElseThrow()
                        .problem())
                .isEqualTo("Expected silence but received Q");
    }

    @ParameterizedTest
    @EnumSource
    void nothingIsSentThatAnUnseenMoveCouldMakeInvalid(Strategy strategy) throws IOException {
        Specification racing = actor("""
                init state S where on X do send P continue  on Y do send P continue  anytime do send Q next T end
                state T where on X do send P continue end""");
        Set<Integer> seen = ConcurrentHashMap.newKeySet();

        tester(racing, answering(input -> {
                    seen.add(input);
                    return "P";
                }))
                .strategy(strategy)
                .run()
                .assertPassed();

        assertThat(seen).containsExactly((int) 'X');
    }

    @Test
    void aTransitionCountsOnlyOnceItIsCertain() throws IOException {
        Specification twins = actor("""
                init state S where on X do next L or do next R end
                state L where on Y do send P quit  on Z do send R quit end
                state R where on Y do send Q quit  on Z do send R quit end""");

        TestReport report = tester(
                        twins,
                        answering(input -> Map.of('X', "", 'Y', "P.", 'Z', "R.").get((char) input)))
                .run()
                .assertPassed();

        assertThat(report.transitions().covered())
                .containsExactlyInAnyOrder("S --?X--> L", "L --?Y--> L/Y/1", "L/Y/1 --!P--> quit");
        assertThat(report.messages().covered())
                .containsExactly("P.letter", "R.letter", "X.letter", "Y.letter", "Z.letter");
        assertThat(report.messages()).hasToString("5 of 6 (83.3%)");
        assertThat(report.connections()).isGreaterThan(5);
    }

    @Test
    void planningOpensALockThatTheGreedyWalkCannot() throws IOException {
        String lock = IntStream.range(0, 8)
                .mapToObj(i ->
                        "state S%d where on X do next S%d  on Y do next S0  on Z do next S0 end%n".formatted(i, i + 1))
                .collect(Collectors.joining(
                        "", "init ", "state S8 where on X do next S0  on Y do next S0  on Z do next S0 end"));
        Tester tester = tester(actor(lock), answering(input -> "")).steps(200);

        assertThat(tester.run().assertPassed().transitions().missed()).isEmpty();
        assertThat(tester.strategy(Strategy.GREEDY)
                        .run()
                        .assertPassed()
                        .transitions()
                        .fraction())
                .isLessThan(0.8);
    }

    @Test
    void planningReconnectsToLeaveADeadEnd() throws IOException {
        Specification forks = actor(
                "init state S where on X do next T  on Y do next T  on Z do next T end state T where on X do continue end");

        assertThat(tester(forks, answering(input -> "")).run().transitions().missed())
                .isEmpty();
    }

    @Test
    void otherwiseDrawsUnhandledAndInvalidMessages() throws IOException {
        Specification strict = actor("init state S where on X do send P continue  otherwise do send Q continue end");
        LoopbackServer.Handler lax = answering(input -> "PQRYZ".indexOf(input) < 0 ? "P" : "Q");

        assertThat(tester(strict, answering(input -> input == 'X' ? "P" : "Q"))
                        .run()
                        .assertPassed()
                        .transitions()
                        .missed())
                .isEmpty();
        assertThat(tester(strict, lax).run().failure().orElseThrow().events()).containsExactly("send invalid X.letter");
        tester(strict, lax).invalidMessages(false).run().assertPassed();
    }

    @Test
    void anIgnoredMessageMayComeAnywhere() throws IOException {
        tester(actor("ignore R " + PING_PONG), answering(input -> "RPR")).run().assertPassed();
        assertThat(tester(actor(PING_PONG), answering(input -> "RPR")).run().passed())
                .isFalse();
    }

    private static LoopbackServer.Handler beating(int beats, String then) {
        return (in, out) -> {
            in.readByte();
            for (int i = 0; i < beats; i++) {
                out.write('R');
                LockSupport.parkNanos(20_000_000);
            }
            out.write(then.getBytes(UTF_8));
        };
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ignore R init state S where on X do send P quit end",
                "init state S where on X do send P quit  anytime do send R continue end"
            })
    void heartbeatsDoNotPutOffWhatIsOwed(String states) throws IOException {
        Failure failure = tester(actor(states), beating(Integer.MAX_VALUE, ""))
                .timeout(Duration.ofMillis(200))
                .steps(5)
                .run()
                .failure()
                .orElseThrow();

        assertThat(failure.kind()).isEqualTo(Failure.Kind.TIMEOUT);
        assertThat(failure.events()).startsWith("send X").hasSizeLessThan(3);
        tester(actor(states), beating(3, "P")).steps(2).run().assertPassed();
    }

    @Test
    void theTraceOfAServerThatDiedFailsWhileItStillDies() throws IOException {
        Tester tester = tester(actor("init state S where on X do quit end"), (in, out) -> {
            in.readByte();
            servers.get(0).stopListening();
        });

        TestReport report = tester.replay(write("t.trace", "apsl-trace 1\nsend X 58\n"));

        assertThat(report.failure().map(Failure::kind)).contains(Failure.Kind.UNREACHABLE);
    }

    @Test
    void aPeersTextInTheReasonOfAPluginStaysOnItsLine() throws IOException {
        CodecPlugin decimal = new CodecPlugin() {
            @Override
            public String name() {
                return "Decimal";
            }

            @Override
            public Bits encode(Object value, Map<String, Object> arguments) {
                return Bits.of(value.toString().getBytes(UTF_8));
            }

            @Override
            public Object decode(BitInput in, Map<String, Object> arguments) {
                return Integer.parseInt(new String(in.read(24).toBytes(), UTF_8));
            }
        };
        write(
                "m.amsl",
                "extension codec Decimal of Integer message N with n is Integer(min=100, max=999) as Decimal end");
        Specification greeter = Specification.load(
                write("a.aisl", "import 'm.amsl' actor A with init state S where anytime do send N quit end end"),
                decimal);

        Failure failure = tester(greeter, (in, out) -> out.write(hex("1b 0a 63")))
                .run()
                .failure()
                .orElseThrow();

        assertThat(failure.problem()).contains("u001b\\nc");
        assertThat(failure.trace().lines()).hasSize(2);
    }

    @Test
    void aMessageIsNotIgnoredWhereTheStateHasAUseForIt() throws IOException {
        Specification greeter = actor("""
                ignore P
                init state S where anytime do send P next T or do send Q next U end
                state T where on X do send R quit end
                state U where on Y do quit end""");

        TestReport report = tester(greeter, (in, out) -> {
                    out.write('P');
                    answering(input -> "PR.").serve(in, out);
                })
                .run()
                .assertPassed();

        assertThat(report.transitions().covered()).contains("T/X/1 --!R--> quit");
    }

    @Test
    void aSeedSendsTheSameBytesAndAnotherSeedOthers() throws IOException {
        write("m.amsl", "message X with n is Byte end" + BYTE);
        Specification echo = Specification.load(write(
                "a.aisl", "import X from 'm.amsl' actor A with init state S where on X do send X continue end end"));
        Tester tester = tester(echo, (in, out) -> in.transferTo(out));
        LongFunction<List<Message>> echoed = seed -> {
            List<Message> messages = new ArrayList<>();
            tester.seed(seed).onReceive(messages::add).run().assertPassed();
            return messages;
        };

        assertThat(echoed.apply(1)).hasSize(30).isEqualTo(echoed.apply(1)).isNotEqualTo(echoed.apply(2));
    }

    @Test
    void shrinkingKeepsJustTheInputsThatMatter() throws IOException {
        Specification free = actor(
                "init state S where on X do send P continue  on Y do send P continue  on Z do send P continue end");
        LoopbackServer.Handler grudging = (in, out) -> {
            StringBuilder seen = new StringBuilder();
            answering(input -> seen.append((char) input).toString().matches(".*Z.*Z.*Z.*Y") ? "<" : "P")
                    .serve(in, out);
        };

        TestReport report = tester(free, grudging).run();

        Failure failure = report.failure().orElseThrow();
        assertThat(failure.trace()).isEqualTo("""
                apsl-trace 1
                send Z 5a
                # receive P
                send Z 5a
                # receive P
                send Z 5a
                # receive P
                send Y 59
                # Expected P but received other bytes: at P.letter: expected "P" but found "<"
                """);
        assertThatThrownBy(report::assertPassed)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("A failed (planning, seed 0", "inputs to 4:");
        assertThat(report.toHtml())
                .contains("<svg", "found &quot;&lt;&quot;", "S --?X--&gt; S/X/1")
                .doesNotContain("\"<\"");
    }

    @Test
    void aFaultThatDoesNotComeAgainIsStillReported() throws IOException {
        AtomicBoolean first = new AtomicBoolean(true);

        Failure failure = tester(actor(PING_PONG), answering(input -> first.getAndSet(false) ? "." : "P"))
                .run()
                .failure()
                .orElseThrow();

        assertThat(failure.kind()).isEqualTo(Failure.Kind.CLOSED);
        assertThat(failure.isReproduced()).isFalse();
    }

    @Test
    void aServerThatDiesIsAFailureButOneThatNeverRanIsAnError() throws IOException {
        Tester tester = tester(actor("init state S where on X do quit end"), (in, out) -> {
            in.readByte();
            servers.get(0).stopListening();
        });

        Failure failure = tester.run().failure().orElseThrow();
        assertThat(failure.kind()).isEqualTo(Failure.Kind.UNREACHABLE);
        assertThat(failure.toString()).doesNotContain("did not come again");
        assertThatThrownBy(tester::run)
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageStartingWith("Cannot connect to ");
    }

    @Test
    void aMessageLargerThanTheSocketBuffersIsEchoedWithoutAJam() throws IOException {
        write("m.amsl", "message X with data is Binary(length=8 * 12 * 2^20) end");
        Specification echo = Specification.load(
                write("a.aisl", "import 'm.amsl' actor A with init state S where on X do send X continue end end"));

        tester(echo, (in, out) -> in.transferTo(out))
                .strategy(Strategy.GREEDY)
                .steps(2)
                .run()
                .assertPassed();
    }

    @Test
    void halfAMessageIsAFaultWhetherTheServerStallsOrLeaves() throws IOException {
        write("m.amsl", "message X with text is Text(value='XX') end");
        Specification greeter = Specification.load(
                write("a.aisl", "import 'm.amsl' actor A with init state S where anytime do send X quit end end"));

        assertThat(tester(greeter, (in, out) -> out.write('X'))
                        .run()
                        .failure()
                        .orElseThrow()
                        .problem())
                .endsWith("ended inside a message");
        assertThat(tester(greeter, (in, out) -> {
                            out.write('X');
                            in.read();
                        })
                        .timeout(Duration.ofMillis(300))
                        .run()
                        .failure()
                        .orElseThrow()
                        .kind())
                .isEqualTo(Failure.Kind.TIMEOUT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            apsl-trace 2                 | t.trace:1:1: Expected 'apsl-trace 1'
            apsl-trace 1;send X 5        | t.trace:2:1: Expected 'send', a message and its bytes
            apsl-trace 1;;send W 58      | t.trace:3:1: Unknown message 'W'
            apsl-trace 1;send X 59       | t.trace:2:1: Expected the bytes of one X, but at X.letter
            apsl-trace 1;send invalid X 58 | t.trace:2:1: Expected bytes that are no message
            apsl-trace 1;send Y 59       | cannot take Y as input 1
            """)
    void aTraceThatDoesNotFitIsRefused(String lines, String problem) throws IOException {
        Tester tester = tester(actor(PING_PONG), answering(input -> "P"));

        assertThatThrownBy(() -> tester.replay(write("t.trace", lines.replace(";", "\r\n"))))
                .hasMessageContaining(problem);
    }

    @Test
    void aStoredTraceIsATestThatCanFail() throws Throwable {
        Path trace = write("t.trace", "apsl-trace 1\nsend X 58\n");

        DynamicTests.forTraces(tester(actor(PING_PONG), answering(input -> "P")), trace)
                .findFirst()
                .orElseThrow()
                .getExecutable()
                .execute();
        assertThatThrownBy(DynamicTests.forTraces(tester(actor(PING_PONG), answering(input -> "Q")), trace)
                        .findFirst()
                        .orElseThrow()
                        .getExecutable()::execute)
                .hasMessageContaining("Expected P but received Q");
    }
}
