package io.tightbeam.cluster;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A gateway whose memory for frames is taken, to the last few bytes, by calls that its hive does not answer. */
class FullGatewayTest extends ColonyFixture {
    private final List<String> observed = new CopyOnWriteArrayList<>();
    private final CompletableFuture<byte[]> release = new CompletableFuture<>();
    private final AtomicInteger held = new AtomicInteger();
    private final List<CompletableFuture<byte[]>> refused = new ArrayList<>();
    private Cluster gateway;
    private FakeHive hive;

    @BeforeEach
    void fillTheGateway() {
        ObservationRegistry registry = ObservationRegistry.create();
        registry.observationConfig().observationHandler(new ObservationHandler<>() {
            @Override
            public void onStop(Observation.Context context) {
                observed.add(context.getName() + context.getLowCardinalityKeyValues());
            }

            @Override
            public boolean supportsContext(Observation.Context context) {
                return true;
            }
        });
        gateway = closing(gateway(gatewayServer("127.0.0.1:0")
                        .limits(Limits.defaults().withMaxMessageSize(1 << 16))
                        .maxMemory(1)
                        .observations(registry))
                .start());
        Servlet holding = Servlet.builder("hold", byte[].class, byte[].class).handleAsync((bytes, exchange) -> {
            held.incrementAndGet();
            return release;
        });
        hive = closing(new FakeHive(gateway, HIVE, holding)).register("hold");
        ServletRef<byte[], byte[]> hold = client(gateway).servlet("hold", byte[].class, byte[].class);
        closing(() -> release.complete(new byte[0]));
        for (int size = 1 << 16; size > 0; ) {
            int before = held.get();
            CompletableFuture<byte[]> call = hold.callAsync(new byte[size]);
            until(() -> call.isDone() || held.get() > before);
            if (call.isDone()) {
                assertFails(call, Status.BUSY, true);
                refused.add(call);
                size /= 4;
            }
        }
    }

    @Test
    void stillTakesAHivesRegistrationButNoClientsUnderThatName() {
        long full = gateway.server().heldBytes();

        hive.register("hold", "more");

        assertThat(gateway.routes()).containsOnlyKeys("hold", "more");
        assertFails(
                client(gateway)
                        .servlet(HiveRequest.SERVLET, byte[].class, byte[].class)
                        .callAsync(new byte[1000]),
                Status.BUSY,
                true);
        assertThat(gateway.server().heldBytes()).isEqualTo(full);
    }

    @Test
    void countsEachCallThatItRefusesUnderABoundedLabel() {
        Client singleFlight = closing(
                client(gateway.server().address(), ADA).multiplexed(false).build());

        assertFails(
                singleFlight.servlet("made-up", byte[].class, byte[].class).callAsync(new byte[1000]),
                Status.BUSY,
                true);

        assertThat(observed)
                .filteredOn(call -> call.startsWith("tightbeam.server.calls") && call.contains("busy"))
                .hasSize(refused.size() + 1)
                .satisfiesOnlyOnce(call -> assertThat(call).contains("unknown"))
                .filteredOn(call -> call.contains("hold"))
                .hasSameSizeAs(refused);
    }
}
