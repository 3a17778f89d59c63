package io.tightbeam.spring.clients;

import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.lazily;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Profile;

/** Each interface has a profile, because every test here scans this package. */
class ClientInterfacesTest {
    @AutoConfigurationPackage
    static class Scanned {}

    interface Calls<T> {
        T inherited(T request);
    }

    @Profile("shapes")
    @TightbeamClient(name = "self", servlet = "echo")
    interface Echo extends Calls<String> {
        int number(int request);

        CompletableFuture<String> later(String request);

        CompletionStage<Void> laterWithin(String request, Deadline deadline);

        void forget(String request);

        String within(String request, Deadline deadline);

        OpenedFrame raw(Frame request);

        default String joined(String... parts) {
            return inherited(String.join("+", parts));
        }

        @Override
        String toString();
    }

    private static ApplicationContextRunner scanning(String profile, Class<?>... beans) {
        return echoing(beans)
                .withUserConfiguration(Scanned.class)
                .withPropertyValues("spring.profiles.active=" + profile);
    }

    @Test
    void everyMethodShapeCallsTheServlet() {
        scanning("shapes").run(context -> {
            Echo echo = context.getBean(Echo.class);
            assertThat(echo.inherited("a")).isEqualTo("a");
            assertThat(echo.number(7)).isEqualTo(7);
            assertThat(echo.later("b").join()).isEqualTo("b");
            assertThat(echo.laterWithin("c", Deadline.after(Duration.ofMinutes(1)))
                            .toCompletableFuture()
                            .join())
                    .isNull();
            assertThatCode(() -> echo.forget("d")).doesNotThrowAnyException();
            assertThat(refusal(() -> echo.within("e", Deadline.after(Duration.ZERO))))
                    .startsWith("timeout");
            assertThat(echo.raw(Frame.builder().message("f").build()).message(String.class))
                    .isEqualTo("f");
            assertThat(echo.joined("g", "h")).isEqualTo("g+h");
            assertThat(echo).hasToString("Echo[client self]").isNotEqualTo("other");
            assertThat(new HashSet<>(List.of(echo, echo))).hasSize(1);
        });
    }

    @Test
    void proxyFollowsThePortAcrossAPause() {
        scanning("shapes").run(context -> {
            Echo echo = context.getBean(Echo.class);
            assertThat(echo.inherited("before")).isEqualTo("before");
            context.pause();
            context.restart();
            assertThat(echo.inherited("after")).isEqualTo("after");
        });
    }

    @Profile("greeter")
    @TightbeamClient(name = "hub", servlet = "greeter")
    interface Greeter {
        String greet(String name);
    }

    @TightbeamServlet("greeter")
    static class GreeterServlet implements Greeter {
        @Handler
        @Override
        public String greet(String name) {
            return Thread.currentThread().getName();
        }
    }

    @Test
    void servletThatImplementsTheInterfaceIsStillCalledOverTheWire() {
        scanning("greeter", GreeterServlet.class)
                .withPropertyValues("tightbeam.client.address=" + Apps.OWN_ADDRESS)
                .run(context ->
                        assertThat(context.getBean(Greeter.class).greet("x")).startsWith("tightbeam-handler"));
    }

    @Test
    void applicationsOwnBeanReplacesTheProxyAndNeedsNoAddress() {
        scanning("greeter")
                .withBean(Greeter.class, () -> name -> "stub")
                .run(context ->
                        assertThat(context.getBean(Greeter.class).greet("x")).isEqualTo("stub"));
    }

    @Test
    void unknownClientIsReported() {
        assertReports(scanning("greeter"), "Client 'hub' has no address", "[self]", "tightbeam.clients.hub.address");
        echoing()
                .run(context -> assertThatIllegalStateException()
                        .isThrownBy(() -> template(context).client("hub"))
                        .withMessageContaining("No client is named 'hub'; the clients are [self]"));
    }

    @Profile("retry")
    @TightbeamClient(name = "self", servlet = "flaky", idempotent = true)
    interface Repeatable {
        int attempt(String text);
    }

    @Profile("retry")
    @TightbeamClient(name = "self", servlet = "flaky")
    interface Once extends Repeatable {}

    @TightbeamServlet("flaky")
    static class EveryThird {
        private final AtomicInteger runs = new AtomicInteger();

        @Handler
        int handle(String text) {
            if (runs.incrementAndGet() % 3 != 0) {
                throw new StatusException(Status.FAILED, "run " + runs);
            }
            return runs.get();
        }
    }

    @ParameterizedTest
    @CsvSource({"linear, true", "exponential, true", "none, false"})
    void restartPolicyRepeatsOnlyIdempotentCalls(String policy, boolean repeats) {
        scanning("retry", EveryThird.class)
                .withPropertyValues(
                        "tightbeam.client.restart.policy=linear",
                        "tightbeam.client.restart.delay=1ms",
                        "tightbeam.clients.self.restart.policy=" + policy)
                .run(context -> {
                    Repeatable repeatable = context.getBean(Repeatable.class.getName(), Repeatable.class);
                    if (repeats) {
                        assertThat(repeatable.attempt("x")).isEqualTo(3);
                    } else {
                        assertThat(refusal(() -> repeatable.attempt("x"))).isEqualTo("failed: run 1");
                    }
                    assertThat(refusal(() -> context.getBean(Once.class).attempt("x")))
                            .isEqualTo(repeats ? "failed: run 4" : "failed: run 2");
                });
    }

    @Profile("no-message")
    @TightbeamClient(name = "self")
    interface NoMessage {
        String fetch();
    }

    record Odd(Thread owner) {}

    @Profile("odd")
    @TightbeamClient(name = "self")
    interface OddReply {
        CompletableFuture<Odd> fetch(String key);
    }

    @Profile("bad-name")
    @TightbeamClient(name = "self", servlet = "no spaces")
    interface BadName {
        void send(String text);
    }

    @Profile("class")
    @TightbeamClient(name = "self")
    abstract static class NotAnInterface {}

    record Note(String text) {}

    @Profile("public")
    @TightbeamClient(name = "self")
    public interface Exposed {
        Note send(String text);
    }

    @ParameterizedTest
    @CsvSource({
        "no-message, NoMessage.fetch() does not take exactly one message",
        "odd, Odd.owner",
        "bad-name, calls no possible servlet",
        "class, is not an open interface",
        "public, Note is not public"
    })
    void badInterfaceIsReportedAtStartUpEvenWhenBeansAreLazy(String profile, String report) {
        assertReports(lazily(scanning(profile)), report);
    }
}
