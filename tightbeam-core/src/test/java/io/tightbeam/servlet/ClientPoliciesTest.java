package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.failure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.RateLimitGate;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class ClientPoliciesTest extends ServerFixture {
    private static final RestartPolicy THRICE = RestartPolicy.linear(3, Duration.ofMillis(1));

    private final AtomicInteger runs = new AtomicInteger();
    private final AtomicInteger arrivals = new AtomicInteger();

    private ServletRef<String, String> call(Servlet servlet, UnaryOperator<ClientBuilder> client) {
        Server server = start(server().servlet(servlet));
        return closing(client.apply(Client.builder(server.address())).build())
                .defaultServlet(String.class, String.class);
    }

    private GatePolicy busyWhen(Predicate<Integer> arrival) {
        return (frame, call) ->
                arrival.test(arrivals.incrementAndGet()) ? Verdict.refuse(Status.BUSY) : Verdict.accept();
    }

    private ServletHandler<String, String> failing(int times) {
        return (text, exchange) -> {
            if (runs.incrementAndGet() <= times) {
                throw new StatusException(Status.UNAVAILABLE, "");
            }
            return text;
        };
    }

    @Test
    void unprocessedCallIsRetriedUntilThePolicyGivesUp() {
        var ref = call(text("t").gate(busyWhen(n -> n != 4)).handle(failing(0)), client -> client.restart(THRICE));

        assertThat(ref.call("a")).isEqualTo("a");
        assertFails(ref.callAsync("b"), Status.BUSY, true);
        assertThat(arrivals).hasValue(8);
        assertThat(runs).hasValue(1);
    }

    @Test
    void callThatRanIsRetriedOnlyIfIdempotent() {
        var ref = call(text("t").handle(failing(3)), client -> client.restart(THRICE));

        assertFails(ref.callAsync("a"), Status.UNAVAILABLE, false);
        assertThat(runs).hasValue(1);
        assertThat(ref.idempotent().call("b")).isEqualTo("b");
    }

    @Test
    void laterRefusalDoesNotHideThatAnEarlierAttemptRan() {
        var ref = call(text("t").gate(busyWhen(n -> n > 1)).handle(failing(1)), client -> client.restart(THRICE));

        assertFails(ref.idempotent().callAsync("a"), Status.BUSY, false);
    }

    @Test
    void delayPastTheDeadlineEndsTheCallAtOnce() {
        var ref = call(
                text("t").gate(busyWhen(n -> true)).handle(failing(0)),
                client -> client.restart(RestartPolicy.linear(3, Duration.ofHours(1))));

        assertFails(ref.callAsync("a"), Status.BUSY, true);
        assertThat(arrivals).hasValue(1);
    }

    @Test
    void serverRestartsAnIdempotentHandler() {
        var ref = call(
                text("t")
                        .idempotent()
                        .restart(THRICE)
                        .gate(busyWhen(n -> false))
                        .handle(failing(6)),
                client -> client);

        assertFails(ref.callAsync("a"), Status.UNAVAILABLE, false);
        assertThat(runs).hasValue(4);
        assertThat(ref.call("b")).isEqualTo("b");
        assertThat(arrivals).hasValue(2);
    }

    @Test
    void clientPoliciesStopARequestBeforeItIsSent() {
        var ref = call(text("t").handle(failing(0)), client -> client.gate(RateLimitGate.of(1, Duration.ofDays(1))))
                .withReceptor(text -> text.isEmpty() ? Verdict.refuse(Status.INVALID) : Verdict.accept());

        assertFails(ref.callAsync(""), Status.INVALID, true);
        assertThat(ref.call("a")).isEqualTo("a");
        assertThatThrownBy(() -> ref.call("b")).hasMessageStartingWith("busy");
        assertThat(runs).hasValue(1);
    }

    @Test
    void clientPoliciesJudgeReplies() {
        var ref = call(
                        text("t").handle(failing(0)),
                        client -> client.replyGate((frame, call) -> frame.size() > 100
                                ? Verdict.refuse(
                                        Status.FORBIDDEN,
                                        call.peer().ip().orElseThrow().getHostAddress())
                                : Verdict.accept()))
                .withReplyReceptor(text -> text.equals("bad") ? Verdict.refuse(Status.INVALID) : Verdict.accept());

        assertThat(failure(ref.callAsync("x".repeat(100)))).hasMessage("forbidden: 127.0.0.1");
        assertFails(ref.callAsync("bad"), Status.INVALID, false);
        assertThat(ref.call("good")).isEqualTo("good");
    }

    @Test
    void throwingPolicyFailsTheCallLikeAnyOtherFailure() {
        var ref = call(
                text("t").handle(failing(0)),
                client -> client.gate((frame, call) -> {
                    throw new IllegalStateException("broken");
                }));

        assertFails(ref.callAsync("a"), Status.FAILED, true);
        assertThat(runs).hasValue(0);
    }
}
