package io.tightbeam.transport.internal;

import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.tightbeam.transport.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The observations of calls. Every label comes from local configuration, so a peer cannot multiply them. */
public final class Observations {
    private static final List<KeyValue> STATUSES = Arrays.stream(Status.values())
            .map(status -> KeyValue.of("status", status.label()))
            .toList();

    private Observations() {}

    /** Starts {@code tightbeam.client.calls}, which puts its trace context into {@code carrier}. */
    public static Observation client(
            ObservationRegistry registry, String client, String servlet, Map<String, String> carrier) {
        SenderContext<Map<String, String>> context =
                new SenderContext<>((target, key, value) -> carrier.put(key, value), Kind.CLIENT);
        context.setCarrier(carrier);
        context.setRemoteServiceName(client);
        context.addLowCardinalityKeyValue(KeyValue.of("client", client));
        return start("tightbeam.client.calls", "servlet", servlet, context, registry);
    }

    /** Starts {@code tightbeam.server.calls}, which continues the trace in {@code carrier}. */
    public static Observation server(ObservationRegistry registry, String servlet, Map<String, String> carrier) {
        ReceiverContext<Map<String, String>> context = new ReceiverContext<>(Map::get, Kind.SERVER);
        context.setCarrier(carrier);
        return start("tightbeam.server.calls", "servlet", servlet, context, registry);
    }

    /** Starts {@code tightbeam.worker.calls} as a child of this thread's observation. */
    public static Observation worker(ObservationRegistry registry, String worker) {
        return start("tightbeam.worker.calls", "worker", worker, new Observation.Context(), registry);
    }

    /** Ends an observation; {@code error} is given only for failures that are this process's own. */
    public static void stop(Observation observation, Status status, @Nullable Throwable error) {
        if (observation != Observation.NOOP) {
            observation.lowCardinalityKeyValue(STATUSES.get(status.ordinal()));
            if (error != null) {
                observation.error(error);
            }
            observation.stop();
        }
    }

    private static Observation start(
            String name, String key, String target, Observation.Context context, ObservationRegistry registry) {
        context.addLowCardinalityKeyValue(KeyValue.of(key, target));
        return Observation.createNotStarted(name, () -> context, registry)
                .contextualName(target)
                .start();
    }
}
