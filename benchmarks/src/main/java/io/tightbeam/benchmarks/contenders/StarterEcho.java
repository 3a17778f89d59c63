package io.tightbeam.benchmarks.contenders;

import io.micrometer.core.instrument.MeterRegistry;
import io.tightbeam.benchmarks.load.Echo;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamServlet;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** An application on the starter that calls itself, with Actuator's metrics on at both ends. */
public final class StarterEcho implements Echo {
    @SpringBootApplication(proxyBeanMethods = false)
    static class Application {}

    @TightbeamServlet("mirror")
    static class MirrorServlet {
        @Handler
        byte[] mirror(byte[] payload) {
            return payload;
        }
    }

    @TightbeamClient(name = "self", servlet = "mirror")
    interface Mirror {
        CompletableFuture<byte[]> mirror(byte[] payload);
    }

    private final ConfigurableApplicationContext context;
    private final Mirror mirror;

    public StarterEcho(Keys keys) {
        context = new SpringApplicationBuilder(Application.class)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .properties(
                        "tightbeam.identity.certificate=file:" + keys.file("server.pem"),
                        "tightbeam.identity.private-key=file:" + keys.file("server.key"),
                        "tightbeam.trust-stores.ca.certificates=file:" + keys.file("ca.pem"),
                        "tightbeam.server.address=127.0.0.1",
                        "tightbeam.server.port=0",
                        "tightbeam.server.trust-store=ca",
                        "tightbeam.server.client-auth=need",
                        "tightbeam.clients.self.address=127.0.0.1:${local.tightbeam.port}",
                        "tightbeam.clients.self.trust-store=ca",
                        "tightbeam.clients.self.max-connections=1",
                        "tightbeam.clients.self.deadline=30s")
                .run();
        mirror = context.getBean(Mirror.class);
    }

    @Override
    public void call(byte[] payload, BiConsumer<byte @Nullable [], @Nullable Throwable> reply) {
        mirror.mirror(payload).whenComplete(reply);
    }

    @Override
    public void close() {
        try (context) {
            // These throw if no call was timed.
            context.getBean(MeterRegistry.class).get("tightbeam.server.calls").timer();
            context.getBean(MeterRegistry.class).get("tightbeam.client.calls").timer();
        }
    }
}
