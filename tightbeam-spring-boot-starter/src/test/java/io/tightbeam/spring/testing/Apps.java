package io.tightbeam.spring.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.spring.autoconfigure.TightbeamAutoConfiguration;
import io.tightbeam.spring.autoconfigure.TightbeamHealthAutoConfiguration;
import io.tightbeam.spring.autoconfigure.TightbeamMetricsAutoConfiguration;
import io.tightbeam.spring.autoconfigure.TightbeamValidationAutoConfiguration;
import io.tightbeam.transport.CallException;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.support.SpringFactoriesLoader;

/** Starts application contexts with a server on a free loopback port, and calls them. */
public final class Apps {
    public static final String OWN_ADDRESS = "127.0.0.1:${local.tightbeam.port}";

    private Apps() {}

    /** Returns an application of {@code beans} whose client {@code self} calls its own server. */
    public static ApplicationContextRunner serving(Class<?>... beans) {
        return app(beans).withPropertyValues("tightbeam.clients.self.address=" + OWN_ADDRESS);
    }

    public static ApplicationContextRunner app(Class<?>... beans) {
        return new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        TightbeamAutoConfiguration.class,
                        TightbeamHealthAutoConfiguration.class,
                        TightbeamMetricsAutoConfiguration.class,
                        TightbeamValidationAutoConfiguration.class))
                .withUserConfiguration(beans)
                .withPropertyValues("tightbeam.server.port=0");
    }

    public static ApplicationContextRunner echoing(Class<?>... beans) {
        return serving(beans).withBean("echo", Servlet.class, Servlet::echo);
    }

    public static ApplicationContextRunner lazily(ApplicationContextRunner app) {
        return app.withInitializer(
                context -> context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()));
    }

    public static TightbeamTemplate template(ApplicationContext context) {
        return context.getBean(TightbeamTemplate.class);
    }

    public static String call(ApplicationContext context, String servlet, Object request) {
        return template(context).call("self", servlet, request, String.class);
    }

    /** Returns the status and reason of a call that must be refused. */
    public static String refusal(ApplicationContext context, String servlet, Object request) {
        return refusal(() -> template(context).call("self", servlet, request, Void.class));
    }

    public static String refusal(Runnable call) {
        return assertThatExceptionOfType(CallException.class)
                .isThrownBy(call::run)
                .actual()
                .getMessage();
    }

    public static int port(ApplicationContext context) {
        return context.getEnvironment().getRequiredProperty("local.tightbeam.port", Integer.class);
    }

    /** Asserts that the application fails to start, and that the first registered analyzer to answer says all this. */
    public static void assertReports(ApplicationContextRunner app, String... phrases) {
        app.run(context -> {
            assertThat(context).hasFailed();
            assertThat(report(context.getStartupFailure())).contains(phrases);
        });
    }

    public static String report(Throwable failure) {
        FailureAnalysis analysis =
                SpringFactoriesLoader.forDefaultResourceLocation()
                        .load(FailureAnalyzer.class, (type, name, unloadable) -> {})
                        .stream()
                        .map(analyzer -> analyzer.analyze(failure))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseThrow(() -> new AssertionError("No analyzer explains the failure", failure));
        return analysis.getDescription() + "\n" + analysis.getAction();
    }

    public static void pass(CountDownLatch latch) {
        try {
            assertThat(latch.await(60, TimeUnit.SECONDS)).isTrue();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
