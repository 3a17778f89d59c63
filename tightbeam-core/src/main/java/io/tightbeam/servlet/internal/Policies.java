package io.tightbeam.servlet.internal;

import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import java.util.List;
import java.util.stream.Stream;

/** The gates and interceptors of a server, or those of a server followed by one servlet's own. */
public record Policies(
        List<GatePolicy> gates, List<FrameInterceptor> frameInterceptors, List<ServletInterceptor> interceptors) {
    public Policies {
        gates = List.copyOf(gates);
        frameInterceptors = List.copyOf(frameInterceptors);
        interceptors = List.copyOf(interceptors);
    }

    /** Returns these followed by the servlet's own. */
    public Policies plus(ServletSpec<?, ?> servlet) {
        return new Policies(
                join(gates, servlet.gates()),
                join(frameInterceptors, servlet.frameInterceptors()),
                join(interceptors, servlet.interceptors()));
    }

    /** Returns the leading gates that may run on an event loop. */
    public List<GatePolicy> quickGates() {
        return gates.stream().takeWhile(GatePolicy::isNonBlocking).toList();
    }

    /** Returns the gates from the first that may block. */
    public List<GatePolicy> slowGates() {
        return gates.stream().dropWhile(GatePolicy::isNonBlocking).toList();
    }

    private static <T> List<T> join(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
