package io.tightbeam.semp.trust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.semp.Fixture;
import io.tightbeam.semp.RawPeer;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.testing.TestClock;
import io.tightbeam.transport.CallException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

abstract class TrustFixture extends Fixture {
    static final Duration PATIENCE = Duration.ofMinutes(1);
    static final DevCa CA = DevCa.create("nodes", Profile.STANDARD);
    static final Identity SERVER = CA.issue("server", "127.0.0.1", "localhost", "ledger.test");
    static final Identity ALICE = CA.issue("alice");
    static final Identity BOB = CA.issue("bob");
    static final Identity STRANGER = CA.issue("stranger");

    final TestClock clock = new TestClock(Instant.now());
    final List<Object> ran = new CopyOnWriteArrayList<>();
    final AtomicReference<Allowlist> allowlist = new AtomicReference<>(Allowlist.empty()
            .with("alice", ALICE.certificate(), Permissions.any())
            .with("bob", BOB.certificate(), Permissions.of("math:add/2", "payments:*")));
    final TrustPolicy policy = TrustPolicy.of(allowlist::get, 3);

    static Security keys(Identity identity) {
        return Security.builder()
                .profile(Profile.STANDARD)
                .identity(identity)
                .trustStore(CA.trustStore())
                .build();
    }

    TrustServerBuilder server() {
        return server("127.0.0.1:0");
    }

    TrustServerBuilder server(String address) {
        TrustServerBuilder builder = TrustServer.builder(address, keys(SERVER), policy);
        // However late a token is presented, it is not taken for silence.
        builder.firstFrameWait = usual -> PATIENCE;
        return builder.handshakeTimeout(PATIENCE)
                .clock(clock)
                .function(
                        "math",
                        "add",
                        2,
                        (arguments, peer) -> arguments.get(0).as(long.class)
                                + arguments.get(1).as(long.class))
                .function("test", "echo", 1, (arguments, peer) -> arguments.get(0))
                .function("test", "note", 1, (arguments, peer) -> ran.add(arguments.get(0)))
                .function("test", "fail", 0, (arguments, peer) -> {
                    ran.add("fail");
                    throw new IOException("planned");
                })
                .function("test", "hang", 0, (arguments, peer) -> {
                    ran.add("hanging");
                    try {
                        return new CountDownLatch(1).await(1, TimeUnit.MINUTES);
                    } finally {
                        ran.add("interrupted");
                    }
                });
    }

    /** Starts a server that issues a token at once to its {@code nth} connection, counted from 1, and to no other. */
    TrustServer issuingTo(int nth, TrustServerBuilder builder) {
        AtomicInteger connections = new AtomicInteger();
        builder.firstFrameWait = usual -> connections.incrementAndGet() == nth ? Duration.ZERO : PATIENCE;
        return closing(builder.start());
    }

    /** Returns a client that already holds a token. */
    TrustClient client(TrustServer server, Identity identity) {
        TrustClient client = closing(TrustClient.builder(server.address(), keys(identity))
                .clock(clock)
                .build());
        client.tokens
                .claim()
                .ticket()
                .complete(client.tokens.ticket(
                        new InetSocketAddress("127.0.0.1", server.port()), token(server, identity)));
        return client;
    }

    static byte[] token(TrustServer server, Identity identity) {
        return server.shared.tokens().issue(Allowlist.fingerprint(identity.certificate()));
    }

    RawPeer dial(TrustServer server, Identity identity) throws Exception {
        return closing(RawPeer.dial(server.port(), identity, "trust/1"));
    }

    RawPeer present(TrustServer server, Identity identity, byte[] token) throws Exception {
        return dial(server, identity).send(Fields.message("token_present").with("token", token));
    }

    /** Returns a connection on which the request is due. */
    RawPeer ready(TrustServer server, Identity identity) throws Exception {
        return present(server, identity, token(server, identity));
    }

    static Fields call(String module, String function, Object... arguments) {
        return Fields.message("call")
                .with("ver", 1)
                .with("req_id", new byte[12])
                .withAtom("m", module)
                .withAtom("f", function)
                .with("a", arguments.length)
                .with("args", List.of(arguments))
                .with("opts", Map.of());
    }

    PeerStanding standing(String name) {
        return policy.peers().stream()
                .filter(peer -> peer.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** Asserts that the one failure so far is {@code reason}, and that it has given all its memory back. */
    static void expectOnly(TrustServer server, String reason) {
        until(() -> !server.failures().isEmpty() && server.sockets.heldBytes() == 0);
        assertThat(server.failures()).isEqualTo(Map.of(reason, 1L));
    }

    static CallException failure(Runnable call) {
        return catchThrowableOfType(CallException.class, call::run);
    }
}
