package io.tightbeam.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.internal.call.SocketPeer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PoliciesTest {
    private final Frame frame = Frame.builder().message("x").build();
    private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1000);

    private record From(Peer peer, String servlet, Deadline deadline) implements CallInfo {}

    private static CallInfo from(String ip, int port) {
        return new From(new SocketPeer(new InetSocketAddress(ip, port)), "s", Deadline.after(Duration.ofSeconds(1)));
    }

    private long admitted(RateLimitGate gate, CallInfo call) {
        return IntStream.range(0, 100)
                .filter(i -> gate.evaluate(frame, call).isAccepted())
                .count();
    }

    @Test
    void rateLimitAllowsABurstAndRefillsEvenly() {
        var gate = new RateLimitGate(10, Duration.ofSeconds(1), false, nanos::get);

        assertThat(admitted(gate, from("127.0.0.1", 1))).isEqualTo(10);
        assertThat(gate.evaluate(frame, from("127.0.0.2", 1)).status()).isEqualTo(Status.BUSY);
        nanos.addAndGet(300_000_000);
        assertThat(admitted(gate, from("127.0.0.1", 1))).isEqualTo(3);
        nanos.addAndGet(Duration.ofHours(1).toNanos());
        assertThat(admitted(gate, from("127.0.0.1", 1))).isEqualTo(10);
    }

    @Test
    void perPeerLimitFollowsTheHostAcrossConnections() {
        var gate = new RateLimitGate(5, Duration.ofSeconds(1), true, nanos::get);

        assertThat(admitted(gate, from("127.0.0.1", 1))).isEqualTo(5);
        assertThat(admitted(gate, from("127.0.0.1", 2))).isZero();
        assertThat(admitted(gate, from("127.0.0.2", 1))).isEqualTo(5);
    }

    @Test
    void linearBackoffGrowsByItsStepAndEnds() {
        RestartPolicy policy = RestartPolicy.linear(3, Duration.ofSeconds(1));

        assertThat(IntStream.range(0, 5)
                        .mapToObj(n -> policy.evaluate(frame, Status.BUSY, n))
                        .flatMap(Optional::stream)
                        .map(Duration::toSeconds))
                .containsExactly(1L, 2L, 3L);
        assertThat(policy.evaluate(frame, Status.FORBIDDEN, 0)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0,1000", "1,2000", "2,4000", "3,5000", "9999,5000"})
    void exponentialBackoffDoublesWithJitterUpToItsCap(int retries, long most) {
        RestartPolicy policy = RestartPolicy.exponential(10_000, Duration.ofSeconds(1), Duration.ofSeconds(5));

        var delays = Stream.generate(() -> policy.evaluate(frame, Status.UNAVAILABLE, retries)
                        .orElseThrow()
                        .toMillis())
                .limit(100)
                .collect(Collectors.toSet());

        assertThat(delays)
                .hasSizeGreaterThan(10)
                .allSatisfy(millis -> assertThat(millis).isBetween(most / 2, most));
    }

    @Test
    void deadlineSurvivesItsClockWrappingAndAbsurdTimeouts() {
        Deadline deadline = Deadline.after(Duration.ofSeconds(2), nanos::get);

        nanos.addAndGet(1_500_000_000);
        assertThat(deadline.remaining()).isEqualTo(Duration.ofMillis(500));
        assertThat(deadline.isExpired()).isFalse();
        nanos.addAndGet(500_000_000);
        assertThat(deadline.isExpired()).isTrue();
        assertThat(Deadline.after(Duration.ofSeconds(Long.MAX_VALUE)).isExpired())
                .isFalse();
        assertThat(Deadline.after(Duration.ofSeconds(Long.MIN_VALUE)).isExpired())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "host",
                "host:",
                ":80",
                "host:99999",
                "::1:80",
                "http://host:80",
                "a:1,",
                "a:0",
                "a:1,inprocess:b"
            })
    void malformedAddressesAreRefused(String address) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Client.builder(address))
                .withMessageContaining("Address");
    }

    @Test
    void cleartextBeyondLoopbackMustBeAskedFor() {
        assertThatIllegalStateException()
                .isThrownBy(Client.builder("bank.example:7420")::build)
                .withMessageContaining("cleartext");
        assertThatIllegalStateException().isThrownBy(Client.builder("127.0.0.1.example:7420")::build);
        assertThatCode(() -> Client.builder("bank.example:7420")
                        .handshake("none")
                        .build()
                        .close())
                .doesNotThrowAnyException();
        assertThatCode(() -> Client.builder("[::1]:7420, localhost:1").build().close())
                .doesNotThrowAnyException();
    }
}
