package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.lazily;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.Tag;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.testing.Apps;
import io.tightbeam.transport.CallInfo;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;

class PolicyBeansTest {
    @Beamable
    sealed interface Command {
        @Tag(0)
        record Read(String key) implements Command {}

        @Tag(1)
        record Erase(String key) implements Command {}
    }

    @TightbeamServlet("store")
    static class Store {
        @Handler
        String handle(Command command) {
            if (command.equals(new Command.Read("missing"))) {
                throw new NoSuchElementException();
            }
            if (command.equals(new Command.Read("bad"))) {
                throw new IllegalArgumentException();
            }
            return "done";
        }
    }

    @TightbeamServlet("thrower")
    static class Thrower {
        @Handler
        void handle(String text) {
            throw new NoSuchElementException();
        }
    }

    static class Recorders {
        final List<String> seen = new CopyOnWriteArrayList<>();

        private Verdict note(String what) {
            seen.add(what);
            return Verdict.accept();
        }

        private ServletInterceptor noting(String what) {
            return (request, exchange, chain) -> {
                note(what);
                return chain.proceed(request);
            };
        }

        @Bean
        @Order(2)
        GatePolicy aGate() {
            return (frame, call) -> note("gate 2");
        }

        @Bean
        @Order(1)
        GatePolicy bGate() {
            return (frame, call) -> note("gate 1");
        }

        @Bean
        @AppliesTo(servlets = "echo")
        GatePolicy echoGate() {
            return (frame, call) -> note("echo gate");
        }

        @Bean
        @Order(2)
        ServletInterceptor aInterceptor() {
            return noting("inner");
        }

        @Bean
        @Order(1)
        ServletInterceptor bInterceptor() {
            return noting("outer");
        }

        @Bean
        @AppliesTo(servlets = "store")
        ServletInterceptor storeInterceptor() {
            return noting("store interceptor");
        }

        @Bean
        @Order(2)
        ReceptorPolicy<Command> aReceptor() {
            return command -> note("receptor 2");
        }

        @Bean
        @Order(1)
        ReceptorPolicy<Command> bReceptor() {
            return command -> note("receptor 1");
        }
    }

    @Test
    void policiesRunInOrderGlobalBeforeScoped() {
        echoing(Store.class, Recorders.class).run(context -> {
            List<String> seen = context.getBean(Recorders.class).seen;
            call(context, "store", new Command.Read("a"));
            assertThat(seen)
                    .containsExactly(
                            "gate 1", "gate 2", "receptor 1", "receptor 2", "outer", "inner", "store interceptor");
            seen.clear();
            call(context, "echo", "hi");
            assertThat(seen).containsExactly("gate 1", "gate 2", "echo gate", "outer", "inner");
        });
    }

    static class NoErasing implements ReceptorPolicy<Command.Erase> {
        @Override
        public Verdict evaluate(Command.Erase erase) {
            return Verdict.refuse(Status.FORBIDDEN, "read only");
        }
    }

    @Test
    void receptorOfOneAlternativeSeesOnlyThatOne() {
        serving(Store.class, NoErasing.class).run(context -> {
            assertThat(call(context, "store", new Command.Read("a"))).isEqualTo("done");
            assertThat(refusal(context, "store", new Command.Erase("a"))).isEqualTo("forbidden: read only");
        });
    }

    static class Mappers {
        @Bean
        @Order(2)
        ExceptionMapper anything() {
            return ExceptionMapper.of(RuntimeException.class, Status.UNAVAILABLE);
        }

        @Bean
        @Order(1)
        ExceptionMapper arguments() {
            return ExceptionMapper.of(IllegalArgumentException.class, Status.INVALID);
        }

        @Bean
        @AppliesTo(servlets = "store")
        ExceptionMapper missing() {
            return ExceptionMapper.of(NoSuchElementException.class, Status.NOT_FOUND);
        }
    }

    @Test
    void servletsOwnMapperComesBeforeGlobalOnes() {
        serving(Store.class, Thrower.class, Mappers.class).run(context -> {
            assertThat(refusal(context, "store", new Command.Read("missing"))).isEqualTo("not-found");
            assertThat(refusal(context, "store", new Command.Read("bad"))).isEqualTo("invalid");
            assertThat(refusal(context, "thrower", "x")).isEqualTo("unavailable");
        });
    }

    static class ClientPolicies {
        @Bean
        @AppliesTo(clients = "self")
        GatePolicy small() {
            return (frame, call) ->
                    frame.size() < 500 ? Verdict.accept() : Verdict.refuse(Status.INVALID, "request gate");
        }

        @Bean
        @AppliesTo(replies = "self")
        GatePolicy smaller() {
            return (frame, call) ->
                    frame.size() < 200 ? Verdict.accept() : Verdict.refuse(Status.INVALID, "reply gate");
        }

        @Bean
        @AppliesTo(clients = "self")
        ReceptorPolicy<String> outgoing() {
            return text -> text.equals("out") ? Verdict.refuse(Status.FORBIDDEN, "request") : Verdict.accept();
        }

        @Bean
        @AppliesTo(replies = "*")
        ReceptorPolicy<String> incoming() {
            return text -> text.equals("in") ? Verdict.refuse(Status.FORBIDDEN, "reply") : Verdict.accept();
        }
    }

    @Test
    void clientPoliciesJudgeRequestsAndRepliesOfTheClientsTheyName() {
        echoing(ClientPolicies.class)
                .withPropertyValues("tightbeam.clients.other.address=" + Apps.OWN_ADDRESS)
                .run(context -> {
                    assertThat(refusal(() -> call(context, "echo", "x".repeat(600))))
                            .endsWith("request gate");
                    assertThat(refusal(() -> call(context, "echo", "x".repeat(300))))
                            .endsWith("reply gate");
                    assertThat(refusal(() -> call(context, "echo", "out"))).isEqualTo("forbidden: request");
                    assertThat(refusal(() -> template(context).call("other", "echo", "in", String.class)))
                            .isEqualTo("forbidden: reply");
                    assertThat(template(context).call("other", "echo", "out", String.class))
                            .isEqualTo("out");
                    assertThat(template(context).call("other", "echo", "x".repeat(600), String.class))
                            .hasSize(600);
                });
    }

    static class GateWithWorker {
        @Bean
        GatePolicy asksWorker(WorkerRef<String, Integer> length) {
            return (frame, call) -> Verdict.refuse(Status.FORBIDDEN, "" + length.call(call.servlet()));
        }
    }

    @Test
    void gateMayDependOnAWorker() {
        echoing(GateWithWorker.class, WorkerBeansTest.Length.class)
                .run(context -> assertThat(refusal(context, "echo", "x")).isEqualTo("forbidden: 4"));
    }

    abstract static class Open implements GatePolicy {
        @Override
        public Verdict evaluate(Frame frame, CallInfo call) {
            return Verdict.accept();
        }
    }

    @AppliesTo(servlets = "ecko")
    static class Misspelt extends Open {}

    @AppliesTo(workers = "*")
    static class Misplaced extends Open {}

    @AppliesTo
    static class Nowhere extends Open {}

    @AppliesTo(servlets = "thrower")
    static class WrongType extends NoErasing {}

    static class HiddenScope {
        @Bean
        GatePolicy hidden() {
            return new Misplaced();
        }
    }

    static class RawReceptor {
        @Bean
        ReceptorPolicy<?> vague() {
            return message -> Verdict.accept();
        }
    }

    @Test
    void policyThatWouldNotApplyStopsStartUp() {
        assertReports(echoing(Misspelt.class), "names 'ecko' under servlets, but there are only [echo]");
        assertReports(echoing(Misplaced.class), "under workers, which take only [ReceptorPolicy]");
        assertReports(echoing(Nowhere.class), "names nothing");
        assertReports(serving(Thrower.class, WrongType.class), "but 'thrower' takes java.lang.String");
        assertReports(lazily(echoing(HiddenScope.class)), "hides their @AppliesTo");
        assertReports(echoing(RawReceptor.class), "'vague' does not say which messages it judges");
    }

    static class Customizers {
        @Bean
        @Order(2)
        ServerCustomizer last() {
            return builder -> builder.defaultServlet("echo");
        }

        @Bean
        @Order(1)
        ServerCustomizer first() {
            return builder -> builder.defaultServlet("store");
        }

        @Bean
        ClientCustomizer closeOne() {
            return (name, builder) -> builder.gate(
                    (frame, call) -> name.equals("closed") ? Verdict.refuse(Status.FORBIDDEN) : Verdict.accept());
        }
    }

    @Test
    void customizersRunInOrderAfterProperties() {
        echoing(Store.class, Customizers.class)
                .withPropertyValues(
                        "tightbeam.server.default-servlet=store",
                        "tightbeam.clients.closed.address=" + Apps.OWN_ADDRESS)
                .run(context -> {
                    assertThat(call(context, "", "hi")).isEqualTo("hi");
                    assertThat(refusal(() -> template(context).call("closed", "", "hi", String.class)))
                            .isEqualTo("forbidden");
                });
    }
}
