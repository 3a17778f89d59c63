package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InterceptedCall;
import io.tightbeam.transport.internal.call.InterceptorChain;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs the frame interceptors around all the stages that follow. */
record InterceptStage(List<FrameInterceptor> interceptors, boolean relayed) implements Stage {
    static @Nullable InterceptStage of(List<FrameInterceptor> interceptors, boolean relayed) {
        return interceptors.isEmpty() ? null : new InterceptStage(interceptors, relayed);
    }

    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        Request request = passage.request;
        boolean wholeCall = request.kind != FrameInterceptor.Kind.STREAM_REQUEST;
        CompletableFuture<FrameReply> restEnded = new CompletableFuture<>();
        Passage rest = passage.rest((outcome, reply) -> {
            if (wholeCall) {
                call.weigh(outcome);
            }
            restEnded.complete(outcome.toReply(reply));
        });
        InterceptorChain chain = call.chain(
                interceptors,
                new InterceptedCall(call, request.frame, request.kind, request.signer(), relayed),
                passage.pool);
        CompletableFuture<FrameReply> answered = chain.around(() -> {
            rest.run();
            return restEnded;
        });
        if (wholeCall && !answered.isDone()) {
            call.onCancel(() -> chain.abandon(call.abandoned()));
        }
        return passage.await(answered, (reply, failure) -> answer(passage, requireNonNull(reply)));
    }

    private static Step answer(Passage passage, FrameReply reply) {
        ServerCall call = passage.call;
        Frame frame = call.kind() == CallKind.DUPLEX ? null : reply.frame().orElse(null);
        return passage.answer(Outcome.of(reply), frame == null ? null : call.server.checkedReply(frame));
    }
}
