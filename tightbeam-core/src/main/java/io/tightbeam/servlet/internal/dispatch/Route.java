package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Policies;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.RefusedCall;
import io.tightbeam.transport.internal.observe.Labels;
import io.tightbeam.transport.internal.observe.Observations;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A servlet as one server runs it: its stages, and the thread and labels that its calls get. */
public final class Route {
    final ServerContext server;
    final ServletSpec<Object, Object> servlet;
    final Stages stages;
    final List<FrameInterceptor> frameInterceptors;

    /** False for the stand-in that takes calls to servlets that the server lacks. */
    final boolean hosted;

    /** Whether nothing on the way to the reply can block. */
    final boolean nonBlocking;

    private final @Nullable Relay relay;
    private final Labels labels;

    private Route(
            ServerContext server,
            ServletSpec<Object, Object> servlet,
            Policies policies,
            Stages stages,
            boolean hosted,
            @Nullable Relay relay) {
        this.server = server;
        this.servlet = servlet;
        this.stages = stages;
        this.frameInterceptors = policies.frameInterceptors();
        this.hosted = hosted;
        this.relay = relay;
        this.labels = Labels.ofServer(servlet.name());
        this.nonBlocking = servlet.nonBlocking()
                && !servlet.replayChecked()
                && (servlet.replyType() == null
                        || !servlet.replyType().demands().isCostly())
                && policies.slowGates().isEmpty()
                && frameInterceptors.isEmpty()
                && servlet.receptors().stream().allMatch(ReceptorPolicy::isNonBlocking)
                && policies.interceptors().stream().allMatch(ServletInterceptor::isNonBlocking);
    }

    /** Returns the route to a servlet of this server. {@code admission} is a hive's say in when its calls run. */
    public static Route hosted(
            ServerContext server, ServletSpec<?, ?> spec, Policies serverPolicies, @Nullable Admission admission) {
        ServletSpec<Object, Object> servlet = untyped(spec);
        Policies policies = serverPolicies.plus(servlet);
        return new Route(server, servlet, policies, Stages.hosted(server, servlet, policies, admission), true, null);
    }

    /** Returns the route for every other name. {@code standIn} gives those calls a label, and is never run. */
    public static Route notHosted(
            ServerContext server, ServletSpec<?, ?> standIn, Policies serverPolicies, @Nullable Relay relay) {
        Policies policies = new Policies(
                serverPolicies.gates(), relay == null ? List.of() : serverPolicies.frameInterceptors(), List.of());
        return new Route(server, untyped(standIn), policies, Stages.notHosted(policies, relay), false, relay);
    }

    /** The builder has matched the types of the handler, receptors and codecs, so the stages need not know them. */
    @SuppressWarnings("unchecked")
    private static ServletSpec<Object, Object> untyped(ServletSpec<?, ?> servlet) {
        return (ServletSpec<Object, Object>) servlet;
    }

    /** Reports a call that the transport refused itself. Runs on the transport's thread. */
    void onRefused(CallHeader header, Peer peer, Outcome outcome) {
        String name = hosted ? servlet.name() : header.servlet();
        new RefusedCall(name, peer, outcome, Optional.empty(), Optional.empty()).tell(server.observers());
        if (!server.observations().isNoop()) {
            Observations.stop(
                    Observations.server(server.observations(), labels(header.servlet()), header.context()),
                    outcome.status(),
                    null);
        }
    }

    /** Returns whether a call with this frame may be taken all the way on the event loop. A relay opens no frame. */
    boolean runsInline(Frame frame) {
        return nonBlocking && (!hosted || Frames.isLight(frame));
    }

    /** Returns whether a stream of {@code type} is plain bytes rather than frames. */
    boolean streamsBytes(@Nullable MessageType<?> type) {
        return servlet.handlers().byteStreams() || (type != null && type.isBytes());
    }

    /** Returns the servlet's name in a trace. It comes from a bounded set, never from a peer. */
    String label(String named) {
        return relay != null ? relay.label(named) : servlet.name();
    }

    /** Returns the labels with which a call is observed. */
    Labels labels(String named) {
        return relay != null ? Labels.ofServer(relay.label(named)) : labels;
    }
}
