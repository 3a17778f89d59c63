package io.tightbeam.colony.internal;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.InboundStreams;
import io.tightbeam.transport.internal.call.Outcome;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A received call under another servlet's name, and perhaps with another frame. */
public class ReroutedCall implements InboundCall {
    private final InboundCall call;
    private final String servlet;
    private final Frame frame;

    public ReroutedCall(InboundCall call, String servlet, Frame frame) {
        this.call = call;
        this.servlet = servlet;
        this.frame = frame;
    }

    @Override
    public String servlet() {
        return servlet;
    }

    @Override
    public Frame frame() {
        return frame;
    }

    @Override
    public @Nullable InboundStreams streams() {
        return call.streams();
    }

    @Override
    public Peer peer() {
        return call.peer();
    }

    @Override
    public @Nullable Duration maxAge() {
        return call.maxAge();
    }

    @Override
    public Deadline deadline() {
        return call.deadline();
    }

    @Override
    public Map<String, String> context() {
        return call.context();
    }

    @Override
    public boolean isCancelled() {
        return call.isCancelled();
    }

    @Override
    public void onCancel(Runnable action) {
        call.onCancel(action);
    }

    @Override
    public long caller() {
        return call.caller();
    }

    @Override
    public boolean tryStart() {
        return call.tryStart();
    }

    @Override
    public void whenMayStart(Runnable resume) {
        call.whenMayStart(resume);
    }

    @Override
    public boolean tryReserve(int bytes) {
        return call.tryReserve(bytes);
    }

    @Override
    public void reply(Outcome outcome, @Nullable Frame reply) {
        call.reply(outcome, reply);
    }
}
