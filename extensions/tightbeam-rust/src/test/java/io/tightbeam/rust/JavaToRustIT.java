package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.tightbeam.rust.Features.Note;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JavaToRustIT extends ClientContract {
    private RustPeer peer;

    @Override
    String serve(Wire wire, Features features) throws IOException {
        peer = closing(new RustPeer("serve name=server peer=client " + wire.options()));
        return peer.address();
    }

    /** Returns calls whose every reply adds the connection that it came on to {@code connections}. */
    private Echoes counting(Wire wire, Set<Peer> connections) throws IOException {
        Set<Peer> distinct = Collections.synchronizedSet(connections);
        return new Echoes(closing(wire.client(serve(wire, null))
                .replyGate((frame, call) -> {
                    distinct.add(call.peer());
                    return Verdict.accept();
                })
                .build()));
    }

    private static Set<Peer> connections() {
        return Collections.newSetFromMap(new IdentityHashMap<>());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void fortyThousandCallsShareOneConnection(boolean multiplexed) throws Exception {
        Set<Peer> used = connections();
        counting(new Wire("hpke", true, false, multiplexed), used).unary(40_000, multiplexed ? 64 : 1, 256);
        assertThat(used).hasSize(1);
    }

    @Test
    void noCallIsLostWhenAKeysRecordsRunOut() throws Exception {
        Set<Peer> used = connections();
        counting(Wire.USUAL, used).unary((1 << 20) + 1000, 256, 1);
        assertThat(used).hasSize(2);
    }

    @Test
    void serverThatDeclinesMultiplexingIsCalledSingleFlight() throws Exception {
        String address = serve(new Wire("hpke", true, false, false), null);
        new Echoes(closing(Wire.USUAL.client(address).build())).unary(20, 4, 256);
    }

    @Test
    void handlersFailureIsReportedAndTheConnectionGoesOn() throws Exception {
        Echoes echoes = connect(Wire.USUAL);
        var failing = echoes.notes().withFrame(frame -> frame.id("fail"));
        assertThat(catchThrowableOfType(CallException.class, () -> failing.call(new Note(new byte[0])))
                        .status())
                .isEqualTo(Status.FAILED);
        echoes.unary(1, 1, 16);
    }

    @Test
    void peerRefusesAFrameThatLacksAFeatureItClaims() throws Exception {
        var unsigned = connect(Wire.USUAL).notes().withFrame(frame -> frame.id("features:signed"));
        assertThatThrownBy(() -> unsigned.call(new Note(new byte[0]))).isInstanceOf(CallException.class);
        await().until(() -> peer.lines().contains("refused: expected that the frame has the feature 'signed'"));
    }

    @Test
    void callOutlivesMoreCancelsThanOneConnectionAllows() throws Exception {
        Echoes echoes = connect(Wire.USUAL);
        var slow = echoes.notes().withFrame(frame -> frame.id("wait:60")).withDeadline(Duration.ofMinutes(2));
        var survivor = slow.callAsync(new Note(new byte[0]));
        for (int round = 0; round < 30; round++) {
            var running = Stream.generate(() -> slow.callAsync(new Note(new byte[0])))
                    .limit(50)
                    .toList();
            // Calls are sent in order, so once this is answered the others are running.
            echoes.unary(1, 1, 16);
            running.forEach(call -> call.cancel(true));
        }
        echoes.unary(1, 1, 16);
        assertThat(survivor).isNotDone();
        survivor.cancel(true);
    }

    /** Both directions wait together, since the wait is Rust's and cannot be shortened from here. */
    @Test
    void connectionsOutliveThirtySilentSeconds() throws Exception {
        Server server = closing(Wire.USUAL.server().servlet(Servlet.echo()).start());
        RustPeer idle = closing(new RustPeer("call name=client scenario=idle seconds=33 to=" + server.address()));
        Echoes singleFlight = connect(new Wire("hpke", true, false, false));
        singleFlight.unary(1, 1, 16);
        var slow = connect(Wire.USUAL).notes().withFrame(frame -> frame.id("wait:33"));
        assertThat(slow.withDeadline(Duration.ofMinutes(1))
                        .call(new Note(new byte[] {1}))
                        .data())
                .containsExactly(1);
        singleFlight.unary(1, 1, 16);
        idle.succeed();
    }
}
