package io.tightbeam.transport.internal.client;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.internal.observe.Labels;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How a client calls one servlet.
 *
 * @param servlet empty for the server's default servlet
 * @param requestType null if requests are frames
 * @param replyType null if replies are frames, or are ignored
 */
public record CallPlan<Q, R>(
        ClientRuntime client,
        String servlet,
        @Nullable MessageType<Q> requestType,
        Class<R> replyClass,
        @Nullable MessageType<R> replyType,
        ClientKeys keys,
        Labels labels,
        Options<Q, R> options) {

    /** What a servlet handle's {@code with} methods set. */
    public record Options<Q, R>(
            Duration deadline,
            boolean idempotent,
            @Nullable Consumer<FrameBuilder> framing,
            List<ReceptorPolicy<? super Q>> receptors,
            List<ReceptorPolicy<? super R>> replyReceptors) {}

    /** Returns a plan, or throws if a type cannot be mapped to DER or demands keys that the client lacks. */
    public static <Q, R> CallPlan<Q, R> of(ClientRuntime client, String servlet, Class<Q> request, Class<R> reply) {
        ClientSettings settings = client.settings;
        MessageType<Q> requestType = request == Frame.class ? null : MessageType.of(request);
        boolean untyped = reply == Frame.class || reply == OpenedFrame.class || isVoid(reply);
        MessageType<R> replyType = untyped ? null : MessageType.of(reply);
        ClientKeys keys = new ClientKeys(settings, servlet);
        keys.check(requestType, replyType);
        return new CallPlan<>(
                client,
                servlet,
                requestType,
                reply,
                replyType,
                keys,
                Labels.ofClient(settings.name(), servlet),
                new Options<>(settings.deadline(), false, null, List.of(), List.of()));
    }

    public CallPlan<Q, R> with(Options<Q, R> changed) {
        return new CallPlan<>(client, servlet, requestType, replyClass, replyType, keys, labels, changed);
    }

    public boolean ignoresReply() {
        return isVoid(replyClass);
    }

    boolean expectsConfidentialReply() {
        return replyType != null && replyType.demands().confidential();
    }

    private static boolean isVoid(Class<?> type) {
        return type == Void.class || type == void.class;
    }
}
