package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.tck.TestObservationRegistry;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ObservationTest extends ServerFixture {
    private final TestObservationRegistry registry = TestObservationRegistry.create();
    private final List<Observation.Context> stopped = new CopyOnWriteArrayList<>();

    @Test
    @SuppressWarnings("unchecked")
    void traceRunsFromClientThroughServletToWorkerWithBoundedLabels() {
        registry.observationConfig().observationHandler(new ObservationHandler<>() {
            @Override
            public void onStart(Observation.Context context) {
                if (context instanceof SenderContext<?> sender) {
                    ((SenderContext<Object>) sender).getSetter().set(sender.getCarrier(), "trace", "t1");
                    context.put("trace", "t1");
                } else if (context instanceof ReceiverContext<?> receiver) {
                    context.put(
                            "trace",
                            ((ReceiverContext<Object>) receiver).getGetter().get(receiver.getCarrier(), "trace"));
                } else {
                    context.put(
                            "trace",
                            context.getParentObservation().getContextView().<String>get("trace"));
                }
            }

            @Override
            public void onStop(Observation.Context context) {
                stopped.add(context);
            }

            @Override
            public boolean supportsContext(Observation.Context context) {
                return true;
            }
        });
        var worker = closing(WorkerRef.<String, String>builder("w", text -> text)
                .observations(registry)
                .build());
        Server server =
                start(server().observations(registry).servlet(text("t").handle((text, exchange) -> worker.call(text))));
        Client client = closing(Client.builder(server.address())
                .name("bank")
                .observations(registry)
                .build());

        client.servlet("t", String.class, String.class).call("a");
        assertFails(client.servlet("made-up", String.class, String.class).callAsync("a"), Status.NOT_FOUND, true);

        until(() -> stopped.size() == 5);
        assertThat(stopped)
                .allSatisfy(context -> assertThat(context.<String>get("trace")).isEqualTo("t1"));
        assertThat(stopped.stream()
                        .map(context -> context.getName()
                                + context.getLowCardinalityKeyValues().stream()
                                        .map(label -> " " + label.getKey() + "=" + label.getValue())
                                        .collect(Collectors.joining())))
                .containsExactly(
                        "tightbeam.worker.calls status=accepted worker=w",
                        "tightbeam.server.calls servlet=t status=accepted",
                        "tightbeam.client.calls client=bank servlet=t status=accepted",
                        "tightbeam.server.calls servlet=unknown status=not-found",
                        "tightbeam.client.calls client=bank servlet=made-up status=not-found");
    }
}
