package io.tightbeam.servlet.internal;

import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.RestartPolicy;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Everything declared about a servlet.
 *
 * @param requestType null for raw frames
 * @param replyType null for raw frames or no reply
 * @param loader the context class loader with which its code runs
 */
public record ServletSpec<Q, R>(
        String name,
        Class<Q> requestClass,
        @Nullable MessageType<Q> requestType,
        Class<R> replyClass,
        @Nullable MessageType<R> replyType,
        Handlers handlers,
        List<GatePolicy> gates,
        List<ReceptorPolicy<? super Q>> receptors,
        List<ServletInterceptor> interceptors,
        List<FrameInterceptor> frameInterceptors,
        boolean nonBlocking,
        boolean idempotent,
        boolean ordered,
        boolean replayChecked,
        @Nullable RestartPolicy restart,
        OptionalInt port,
        @Nullable ClassLoader loader) {}
