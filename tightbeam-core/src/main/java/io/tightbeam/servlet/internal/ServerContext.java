package io.tightbeam.servlet.internal;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.internal.util.CallCounter;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.internal.priority.TaskQueue;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Clock;
import java.util.List;

/**
 * What all calls of one server share.
 *
 * @param streamThreads runs the subscribers and publishers of streams, apart from the handlers that may wait for them
 */
public record ServerContext(
        Dialect dialect,
        Limits limits,
        TaskQueue executor,
        TaskQueue streamThreads,
        CallCounter calls,
        DecodedMemory decoded,
        Security security,
        FrameOpener opener,
        ReplayGuard replays,
        Failures failures,
        RefusalLog refusals,
        List<RefusalObserver> observers,
        ObservationRegistry observations,
        TraceCollector trace,
        Clock clock) {

    /** Returns the context for a colony's own messages. They have their own trust, threads and replay memory. */
    public ServerContext forControl(Security colony, TaskQueue own, ReplayGuard ownReplays) {
        FrameOpener ownOpener = FrameOpener.builder()
                .security(colony)
                .clock(clock)
                .maxMessageSize(1 << 20)
                .build();
        return new ServerContext(
                dialect,
                limits,
                own,
                streamThreads,
                calls,
                decoded,
                colony,
                ownOpener,
                ownReplays,
                new Failures(List.of()),
                refusals,
                observers,
                observations,
                TraceCollector.off(),
                clock);
    }

    /** Returns the context for one of several servlets, which must leave some threads to the others. */
    public ServerContext withThreadShare() {
        return new ServerContext(
                dialect,
                limits,
                executor.share(),
                streamThreads.share(),
                calls,
                decoded,
                security,
                opener,
                replays,
                failures,
                refusals,
                observers,
                observations,
                trace,
                clock);
    }

    /** Returns whether this server refuses the forms that a relay could alter. Only the standard dialect has others. */
    public boolean isStrict() {
        return security.isStrict() && dialect.frames().bindsPurpose();
    }

    /** Returns {@code reply}, or throws if it cannot be sent from here. */
    public Frame checkedReply(Frame reply) {
        String problem = Frames.unsendable(reply, dialect, limits);
        if (problem != null) {
            throw new IllegalStateException("The reply cannot be sent. " + problem);
        }
        return reply;
    }
}
