package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@EnabledIfSystemProperty(named = "tightbeam.servers", matches = "true")
class AutobahnIT {
    private static final Specification WEBSOCKET = Specification.bundled("websocket");

    private static final String ECHO = """
            import asyncio, json, sys
            from autobahn.asyncio.websocket import WebSocketServerFactory, WebSocketServerProtocol

            class Echo(WebSocketServerProtocol):
                def onMessage(self, payload, binary):
                    self.sendMessage(payload, binary)

            async def main():
                factory = WebSocketServerFactory()
                factory.protocol = Echo
                factory.setProtocolOptions(openHandshakeTimeout=60, **json.loads(sys.argv[2]))
                server = await asyncio.get_running_loop().create_server(factory, "127.0.0.1", int(sys.argv[1]))
                await server.serve_forever()

            asyncio.run(main())
            """;

    /** What two of Autobahn's defaults rule out. A test below turns each around, to show that it is the cause. */
    private static final List<String> UNTAKEABLE = List.of(
            // autoFragmentSize=0: it never fragments.
            "EchoingText --(anytime)--> EchoingText/anytime/2",
            "EchoingText/anytime/2 --!ServerTextStart--> Fragmenting",
            "EchoingBinary --(anytime)--> EchoingBinary/anytime/2",
            "EchoingBinary/anytime/2 --!ServerBinaryStart--> Fragmenting",
            "Fragmenting --(anytime)--> Fragmenting/anytime/1",
            "Fragmenting/anytime/1 --!ServerMiddle--> Fragmenting",
            "Fragmenting --(anytime)--> Fragmenting/anytime/2",
            "Fragmenting/anytime/2 --!ServerEnd--> Open",
            // failByDrop=True: it fails a connection without a Close frame.
            "Failing --(anytime)--> Failing/anytime/1",
            "Failing/anytime/1 --!ServerClose--> quit");

    @TempDir
    Path directory;

    private ServerProcess autobahn(String options) throws IOException {
        InetSocketAddress address = ServerProcess.freeAddress();
        return ServerProcess.start(
                address,
                directory.resolve("log"),
                "/usr/bin/python3",
                "-c",
                ECHO,
                Integer.toString(address.getPort()),
                options);
    }

    @Test
    void planningCoversEveryTransitionThatItCanTakeAndTheLongestLengthForm() throws IOException {
        try (ServerProcess server = autobahn("{}")) {
            Set<Integer> echoedAtLength = new HashSet<>();
            Tester tester = Tester.of(WEBSOCKET, "EchoServer", server.address());

            Campaign.of(
                            "autobahn",
                            Strategy.PLANNING,
                            seed -> tester.onReceive(message -> {
                                if (message.fields().containsKey("frame")
                                        && message.get("frame.length64") instanceof BigInteger) {
                                    echoedAtLength.add(seed);
                                }
                            }))
                    .assertMissesJust(UNTAKEABLE);

            assertThat(echoedAtLength).hasSize(20);
            Campaign.of("autobahn", Strategy.GREEDY, seed -> tester).assertNeverTakes(UNTAKEABLE);
        }
    }

    @Test
    void withOtherOptionsItTakesTheRest() throws IOException {
        try (ServerProcess server =
                autobahn("{\"autoFragmentSize\": 40, \"failByDrop\": false, \"closeHandshakeTimeout\": 0.2}")) {
            TestReport report = Tester.of(WEBSOCKET, "EchoServer", server.address())
                    .timeout(Duration.ofSeconds(30))
                    .quiet(Duration.ofMillis(2))
                    .generation(Generation.defaults().set("Frame.length7", 100))
                    .steps(150)
                    .run()
                    .assertPassed();

            assertThat(report.transitions().covered()).containsAll(UNTAKEABLE);
        }
    }

    @Test
    void theActorWhoseFramesCrossTheTestersRaisesNoFalseAlarm() throws IOException {
        try (ServerProcess server = autobahn("{\"autoFragmentSize\": 40}")) {
            Generation brief = Generation.defaults().using("Frame.length7", random -> 2 + random.nextInt(124));
            Campaign campaign = Campaign.of(
                    "autobahn-crossing",
                    Strategy.PLANNING,
                    seed -> Tester.of(WEBSOCKET, "Server", server.address()).generation(brief));

            // Which answers come before a connection ends is a race, so only the runs together must have seen each
            // kind.
            assertThat(campaign.runs())
                    .flatMap(run -> run.messages().covered())
                    .contains(
                            "ServerText.frame",
                            "ServerTextStart.frame",
                            "ServerMiddle.frame",
                            "ServerEnd.frame",
                            "ServerClose.frame");
        }
    }
}
