package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.ServletHandler;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.observe.Labels;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A servlet as one server runs it, with the server's gates and interceptors put before its own. */
public final class Route<Q, R> {
    public final ServletSpec<Q, R> spec;
    public final List<GatePolicy> gates;
    final List<ServletInterceptor> interceptors;

    /** How many leading gates may run on the event loop. */
    final int quickGates;

    /** Whether nothing on the way to the reply can block. */
    final boolean nonBlocking;

    /** False for the stand-in that answers calls to unknown servlets. */
    final boolean exists;

    final @Nullable OrderTracker orders;
    final @Nullable Sequencer sequencer;

    public final ServerContext server;

    /** A hive's say in when the servlet's calls run. */
    final @Nullable Admission admission;

    /** Where a gateway's stand-in sends its calls. */
    final @Nullable Relay relay;

    private final Labels labels;

    private Route(
            ServerContext server,
            ServletSpec<Q, R> spec,
            List<GatePolicy> serverGates,
            List<ServletInterceptor> serverInterceptors,
            boolean exists,
            @Nullable Admission admission,
            @Nullable Relay relay) {
        this.server = server;
        this.admission = admission;
        this.relay = relay;
        this.spec = spec;
        this.exists = exists;
        this.labels = Labels.ofServer(spec.name());
        this.gates = Stream.concat(serverGates.stream(), spec.gates().stream()).toList();
        this.interceptors = Stream.concat(serverInterceptors.stream(), spec.interceptors().stream())
                .toList();
        this.quickGates =
                (int) gates.stream().takeWhile(GatePolicy::isNonBlocking).count();
        this.nonBlocking = spec.nonBlocking()
                && !spec.replayChecked()
                && (spec.replyType() == null || !spec.replyType().demands().isCostly())
                && quickGates == gates.size()
                && spec.receptors().stream().allMatch(ReceptorPolicy::isNonBlocking)
                && interceptors.stream().allMatch(ServletInterceptor::isNonBlocking);
        this.orders = spec.ordered() ? new OrderTracker() : null;
        this.sequencer = spec.ordered() ? new Sequencer() : null;
    }

    public static <Q, R> Route<Q, R> of(
            ServerContext server,
            ServletSpec<Q, R> spec,
            List<GatePolicy> serverGates,
            List<ServletInterceptor> serverInterceptors,
            @Nullable Admission admission) {
        return new Route<>(server, spec, serverGates, serverInterceptors, true, admission, null);
    }

    /** Gates judge calls to unknown servlets too, so that a caller they refuse cannot learn which names exist. */
    public static Route<?, ?> unknown(
            ServerContext server, ServletSpec<?, ?> standIn, List<GatePolicy> serverGates, @Nullable Relay relay) {
        return new Route<>(server, standIn, serverGates, List.of(), false, null, relay);
    }

    public Route<?, ?> withoutRelay() {
        return unknown(server, spec, gates, null);
    }

    /** Takes a call. Runs on the transport's thread. */
    public void accept(InboundCall call) {
        new ServerCall<>(this, call).start();
    }

    /** Counts a call that the transport answered itself. Runs on the transport's thread. */
    public void observeRefusal(CallHeader header, Status status) {
        if (!server.observations().isNoop()) {
            Observations.stop(
                    Observations.server(server.observations(), labels(header.servlet()), header.context()),
                    status,
                    null);
        }
    }

    /** Returns whether a call with this frame may be taken all the way on the event loop. A relay opens nothing. */
    boolean runsInline(Frame frame) {
        return nonBlocking && (!exists || Frames.isLight(frame));
    }

    /** Returns the servlet's name in a trace, which is never a stranger's text. */
    String label(String named) {
        return relay != null ? relay.label(named) : spec.name();
    }

    /** Returns the labels with which a call is observed. */
    Labels labels(String named) {
        return relay != null ? Labels.ofServer(relay.label(named)) : labels;
    }

    /** Runs the interceptors and the handler, and returns the reply or a stage of it. */
    @Nullable
    Object invoke(CallKind kind, Object request, Exchange exchange) throws Exception {
        ServletHandler<Object, ?> handler = spec.handlers().of(kind);
        return interceptors.isEmpty() ? handler.handle(request, exchange) : proceed(0, handler, request, exchange);
    }

    @SuppressWarnings("unchecked")
    private CompletionStage<@Nullable Object> proceed(
            int index, ServletHandler<Object, ?> handler, Object request, Exchange exchange) {
        try {
            if (index < interceptors.size()) {
                return requireNonNull(
                        interceptors
                                .get(index)
                                .intercept(request, exchange, next -> proceed(index + 1, handler, next, exchange)),
                        "An interceptor returned null instead of a stage");
            }
            Object reply = handler.handle(request, exchange);
            return reply instanceof CompletionStage<?> stage
                    ? (CompletionStage<@Nullable Object>) stage
                    : CompletableFuture.completedFuture(reply);
        } catch (Throwable e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
