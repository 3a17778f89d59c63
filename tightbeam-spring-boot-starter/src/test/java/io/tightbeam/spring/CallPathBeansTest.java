package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.port;
import static io.tightbeam.spring.testing.Apps.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;

class CallPathBeansTest {
    @TightbeamServlet("strict")
    static class Strict {
        @Handler
        String handle(String text) {
            throw new StatusException(Status.FORBIDDEN, "no");
        }
    }

    static class Recorders {
        final List<String> seen = new CopyOnWriteArrayList<>();

        private FrameInterceptor noting(String name) {
            return (call, chain) -> {
                seen.add(name);
                return chain.proceed();
            };
        }

        @Bean
        @Order(2)
        FrameInterceptor aGlobal() {
            return noting("inner");
        }

        @Bean
        @Order(1)
        FrameInterceptor bGlobal() {
            return noting("outer");
        }

        @Bean
        @AppliesTo(servlets = "strict", clients = "self")
        FrameInterceptor scoped() {
            return noting("scoped");
        }

        @Bean
        RefusalObserver everyRefusal() {
            return refusal -> seen.add("server saw " + refusal.servlet());
        }

        @Bean
        @AppliesTo(servlets = "strict")
        RefusalObserver strictRefusals() {
            return refusal -> seen.add("strict saw " + refusal.servlet());
        }

        @Bean
        @AppliesTo(clients = "*")
        RefusalObserver clientRefusals() {
            return refusal -> seen.add("client saw " + refusal.servlet());
        }
    }

    @Test
    void frameInterceptorAndObserverBeansApplyWhereTheySay() {
        echoing(Strict.class, Recorders.class).run(context -> {
            List<String> seen = context.getBean(Recorders.class).seen;
            call(context, "echo", "hi");
            assertThat(seen).containsExactly("scoped", "outer", "inner");
            seen.clear();
            refusal(context, "strict", "hi");
            assertThat(seen)
                    .containsExactly(
                            "scoped",
                            "outer",
                            "inner",
                            "scoped",
                            "server saw strict",
                            "strict saw strict",
                            "client saw strict");
            seen.clear();
            refusal(context, "missing", "hi");
            assertThat(seen).containsExactly("scoped", "server saw missing", "client saw missing");
        });
    }

    @Test
    void receiverBeanServesWithoutASocketWheneverTheContextRuns() {
        app().withBean("echo", Servlet.class, Servlet::echo)
                .withPropertyValues("tightbeam.server.listen=false")
                .run(context -> {
                    try (Client client = Client.builder(context.getBean(FrameReceiver.class)::receive)
                            .build()) {
                        ServletRef<String, String> echo = client.servlet("echo", String.class, String.class);
                        assertThat(echo.call("hi")).isEqualTo("hi");
                        assertThat(port(context)).isZero();
                        context.stop();
                        assertThat(refusal(() -> echo.call("hi"))).isEqualTo("unavailable: The server is not running");
                        context.start();
                        assertThat(echo.call("hi")).isEqualTo("hi");
                    }
                });
    }

    @Test
    void receiverBeanYieldsToTheApplicationsAndNeedsAServer() {
        FrameReceiver own = call -> new CompletableFuture<>();

        app().withBean(FrameReceiver.class, () -> own)
                .run(context -> assertThat(context).getBean(FrameReceiver.class).isSameAs(own));
        app().withPropertyValues("tightbeam.server.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(FrameReceiver.class));
    }

    @Test
    void colonyMemberMustListen() {
        assertReports(
                app().withPropertyValues("tightbeam.server.listen=false", "tightbeam.cluster.enabled=true"),
                "tightbeam.server.listen",
                "each must listen");
    }
}
