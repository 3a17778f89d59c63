package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Verdict;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RustToJavaIT {
    /** Runs the peer as a client, and returns the peer of each call that reached the server. */
    private static List<Peer> call(ServerBuilder builder, Wire wire, String scenario) throws Exception {
        List<Peer> callers = Collections.synchronizedList(new ArrayList<>());
        builder.gate((frame, call) -> {
            callers.add(call.peer());
            return Verdict.accept();
        });
        try (Server server = builder.start()) {
            RustPeer.run("call name=client to=" + server.address() + " " + wire.options() + " " + scenario);
        }
        return callers;
    }

    private static List<Peer> echo(Wire wire, String scenario) throws Exception {
        return call(wire.server().servlet(Servlet.echo()), wire, scenario);
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Wire#all")
    void callsCrossEveryKindOfConnection(Wire wire) throws Exception {
        var client = Optional.of(Wire.identity("client").certificate()).filter(any -> wire.clientCertificate());
        // The crate's cms client will not start without a certificate, so it shows one to a server that asks for none.
        String identity = wire.handshake().equals("cms") ? " anonymous=false" : "";
        assertThat(echo(wire, "count=20 in-flight=10" + identity))
                .hasSize(20)
                .allMatch(peer -> peer.certificate().equals(client));
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Features#all")
    void everyFrameFeatureHoldsThereAndBack(Features features) throws Exception {
        var server = Wire.USUAL
                .server()
                .security(features.security("server", "client"))
                .servlet(features.servlet("echo"));
        assertThat(call(server, Wire.USUAL, "scenario=features features=" + features.list()))
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void fortyThousandCallsShareOneConnection(boolean multiplexed) throws Exception {
        List<Peer> callers = echo(new Wire("hpke", true, false, multiplexed), "count=40000 in-flight=64");
        assertThat(callers).hasSize(40_000).containsOnly(callers.get(0));
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Wire#streaming")
    void messageOfFourMebibytesComesBack(Wire wire) throws Exception {
        assertThat(echo(wire, "count=2 in-flight=2 size=" + (4 << 20))).hasSize(2);
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Wire#streaming")
    void streamsOutlastTheirFirstCredit(Wire wire) throws Exception {
        assertThat(echo(wire, "scenario=stream size=30000")).hasSize(1);
        assertThat(echo(wire, "scenario=stream chunk=16384 size=" + (4 << 20))).hasSize(1);
        assertThat(echo(wire, "scenario=duplex size=30000")).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hpke", "cms"})
    void clientThatAsksForBudgetsCarriesOnSingleFlight(String handshake) throws Exception {
        assertThat(echo(new Wire(handshake, true, false, true), "budgets=true count=5"))
                .hasSize(5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"handshake=none nagle=true", "handshake=hpke nagle=false"})
    void benchPrintsARateEachSecond(String options) throws Exception {
        assertThat(RustPeer.run("bench seconds=1 in-flight=8 " + options))
                .singleElement()
                .matches(rate -> Long.parseLong(rate) > 0);
    }
}
