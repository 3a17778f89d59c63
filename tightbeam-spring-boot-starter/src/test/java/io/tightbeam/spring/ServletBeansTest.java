package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.lazily;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.testing.Elsewhere;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;

class ServletBeansTest {
    @TightbeamServlet("value")
    static class Plain {
        @Handler
        String handle(String text, Exchange exchange) {
            return exchange.servlet() + " " + text + " on "
                    + Thread.currentThread().getName();
        }
    }

    @TightbeamServlet("void")
    static class Silent {
        final List<Integer> seen = new CopyOnWriteArrayList<>();

        @Handler
        private void handle(int number) {
            seen.add(number);
        }
    }

    @TightbeamServlet("stage")
    static class Staged {
        @Handler(nonBlocking = true)
        CompletionStage<String> handle(String text) {
            String thread = Thread.currentThread().getName();
            return CompletableFuture.supplyAsync(() -> thread);
        }
    }

    @TightbeamServlet(name = "raw", ordered = true)
    static class Raw {
        @Handler
        Frame handle(Frame frame, Exchange exchange) {
            return exchange.reply().message("order " + frame.order()).build();
        }
    }

    @Test
    void handlersReturnValuesNothingStagesAndFrames() {
        serving(Plain.class, Silent.class, Staged.class, Raw.class).run(context -> {
            assertThat(call(context, "value", "hi")).startsWith("value hi on tightbeam-handler");
            assertThat(template(context).call("self", "void", 7, Void.class)).isNull();
            assertThat(context.getBean(Silent.class).seen).containsExactly(7);
            assertThat(call(context, "stage", "hi")).startsWith("tightbeam-io");
            Frame frame = Frame.builder().id("a").order(5).message("x").build();
            assertThat(call(context, "raw", frame)).isEqualTo("order 5");
            assertThat(refusal(context, "raw", frame)).startsWith("invalid");
            assertThat(refusal(context, "void", "not a number")).startsWith("invalid");
        });
    }

    interface Converter<Q, R> {
        @Handler
        R convert(Q request);
    }

    @TightbeamServlet("length")
    static class Length implements Converter<String, Integer> {
        @Override
        public Integer convert(String request) {
            return request.length();
        }
    }

    abstract static class Describer<Q> {
        @Handler
        String describe(Q request) {
            return request.getClass().getSimpleName();
        }
    }

    static class LongDescriber extends Describer<Long> {}

    static class Declared {
        @Bean
        Object hiddenBehindObject() {
            return new Plain();
        }

        @Bean
        @TightbeamServlet("describe")
        LongDescriber describer() {
            return new LongDescriber();
        }
    }

    @Test
    void handlersAreFoundOnInterfacesSuperclassesAndBeanMethods() {
        echoing(Length.class, Declared.class).run(context -> {
            assertThat(template(context).call("self", "length", "four", Integer.class))
                    .isEqualTo(4);
            assertThat(call(context, "describe", 1L)).isEqualTo("Long");
            assertThat(call(context, "value", "hi")).startsWith("value hi");
            assertThat(call(context, "echo", "hi")).isEqualTo("hi");
        });
    }

    private static ApplicationContextRunner advised(Class<?> type, boolean subclass) {
        return serving()
                .withBean("advised", (Class<Object>) type, () -> BeanUtils.instantiateClass(type))
                .withInitializer(context -> context.getBeanFactory().addBeanPostProcessor(new BeanPostProcessor() {
                    @Override
                    public Object postProcessAfterInitialization(Object bean, String name) {
                        if (!name.equals("advised")) {
                            return bean;
                        }
                        ProxyFactory proxy = new ProxyFactory(bean);
                        proxy.setProxyTargetClass(subclass);
                        proxy.addAdvice((MethodInterceptor) call -> (Integer) call.proceed() + 100);
                        return proxy.getProxy();
                    }
                }));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void handlerRunsThroughSubclassAndInterfaceProxies(boolean subclass) {
        advised(Length.class, subclass)
                .run(context -> assertThat(template(context).call("self", "length", "four", Integer.class))
                        .isEqualTo(104));
    }

    @TightbeamServlet("heir")
    static class Heir extends Elsewhere {}

    @TightbeamServlet("outside")
    static class OutsideItsInterface implements Runnable {
        @Handler
        void handle(String text) {}

        @Override
        public void run() {}
    }

    @Test
    void inheritedHandlerThatOnlyItsOwnPackageSeesIsReportedBehindAProxy() {
        serving(Heir.class)
                .run(context -> assertThat(template(context).call("self", "heir", "four", Integer.class))
                        .isEqualTo(5));
        assertReports(advised(Heir.class, true), "Elsewhere.handle(String)", "public or protected");
    }

    @Test
    void handlerThatAProxyWouldHideIsReported() {
        assertReports(advised(Silent.class, true), "Silent.handle(int)", "neither private nor final");
        assertReports(
                advised(OutsideItsInterface.class, false), "OutsideItsInterface.handle(String)", "proxy-target-class");
    }

    @Test
    void servletNameDoesNotBecomeTheBeanName() {
        serving(Plain.class)
                .withBean("value", String.class, () -> "taken")
                .run(context -> assertThat(call(context, "value", "hi")).startsWith("value hi"));
    }

    @TightbeamServlet("none")
    static class NoHandler {}

    @TightbeamServlet("two")
    static class TwoHandlers {
        @Handler
        void first(String text) {}

        @Handler
        void second(String text) {}
    }

    @TightbeamServlet("wide")
    static class TwoMessages {
        @Handler
        void handle(String one, String other) {}
    }

    @TightbeamServlet("open")
    static class OpenReply {
        @Handler
        CompletableFuture<?> handle(String text) {
            return null;
        }
    }

    @TightbeamServlet("static")
    static class StaticHandler {
        @Handler
        static void handle(String text) {}
    }

    record Odd(Thread owner) {}

    @TightbeamServlet("odd")
    static class OddMessage {
        @Handler
        void handle(Odd odd) {}
    }

    @TightbeamServlet
    static class Nameless extends Plain {}

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of(NoHandler.class, "has no @Handler method"),
                Arguments.of(TwoHandlers.class, "[TwoHandlers.first(String), TwoHandlers.second(String)]"),
                Arguments.of(TwoMessages.class, "TwoMessages.handle(String, String) does not take exactly one message"),
                Arguments.of(OpenReply.class, "leaves the type of its message or reply open"),
                Arguments.of(StaticHandler.class, "is static"),
                Arguments.of(OddMessage.class, "cannot be encoded. Odd.owner"),
                Arguments.of(Nameless.class, "has no usable name"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void badServletIsReportedAtStartUpEvenWhenBeansAreLazy(Class<?> servlet, String report) {
        assertReports(lazily(app(servlet)), report);
    }

    @Test
    void duplicateServletNamesBothBeans() {
        assertReports(
                echoing().withBean("legacy", Servlet.class, Servlet::echo),
                "'echo' and 'legacy' both claim the servlet name 'echo'");
    }

    @TightbeamServlet(name = "flaky", idempotent = true)
    static class Flaky {
        final AtomicInteger runs = new AtomicInteger();

        @Handler
        String handle(String text) throws IOException {
            if (runs.incrementAndGet() < 3) {
                throw new IOException("internal detail");
            }
            return "run " + runs;
        }
    }

    @Test
    void servletRestartsOnlyWhenItsPropertiesSaySo() {
        serving(Flaky.class)
                .run(context -> assertThat(refusal(context, "flaky", "x")).isEqualTo("failed"));
        serving(Flaky.class)
                .withPropertyValues(
                        "tightbeam.servlets.flaky.restart.policy=linear", "tightbeam.servlets.flaky.restart.delay=1ms")
                .run(context -> assertThat(call(context, "flaky", "x")).isEqualTo("run 3"));
        assertReports(
                echoing().withPropertyValues("tightbeam.servlets.echo.restart.policy=linear"),
                "tightbeam.servlets.echo.restart",
                "not declared idempotent");
    }

    @Test
    void plainServletBeanGetsItsOwnPortAndRateLimit() {
        echoing(Plain.class)
                .withPropertyValues(
                        "tightbeam.servlets.echo.port=0",
                        "tightbeam.servlets.echo.rate-limit.calls=1",
                        "tightbeam.servlets.echo.rate-limit.period=1h",
                        "tightbeam.clients.direct.address=127.0.0.1:${local.tightbeam.servlets.echo.port}")
                .run(context -> {
                    assertThat(template(context).call("direct", "", "hi", String.class))
                            .isEqualTo("hi");
                    assertThat(refusal(() -> template(context).call("direct", "value", "hi", String.class)))
                            .startsWith("not-found");
                    assertThat(refusal(context, "echo", "hi")).startsWith("busy");
                    assertThat(call(context, "value", "hi")).startsWith("value hi");
                });
    }
}
