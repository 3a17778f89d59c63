package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.transport.internal.call.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * Makes the reply's frame from what the handler returned. Compressing, encrypting and signing run on a handler thread,
 * whichever thread the handler finished on, and no thread waits for an asynchronous key.
 *
 * @param type null if the handler returns frames, or nothing
 */
record SealStage(ServerContext server, @Nullable MessageType<Object> type) implements Stage {
    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        Object value = passage.request.result;
        if (value == null) {
            return Step.NEXT;
        }
        if (type == null) {
            return passage.answer(Outcome.ACCEPTED, server.checkedReply((Frame) value));
        }
        if (call.replyBuilder == null && type.isPlain()) {
            return built(passage, FrameAccess.get().plainReply(call.frame(), server.clock(), type, value));
        }
        if (type.demands().isCostly() && !passage.pool.ownsCurrentThread()) {
            return passage.moveToPool(moved -> seal(moved, type, value));
        }
        return seal(passage, type, value);
    }

    private Step seal(Passage passage, MessageType<Object> replyType, Object value) {
        FrameBuilder builder = passage.call.reply();
        FrameAccess.get().setMessage(builder, replyType, value);
        return passage.await(
                builder.buildAsync(passage.call.resuming(passage.pool)),
                (frame, failure) -> failure == null ? built(passage, requireNonNull(frame)) : passage.fail(failure));
    }

    private Step built(Passage passage, Frame reply) {
        if (passage.call.trace != null) {
            passage.call.trace.built(reply);
        }
        return passage.answer(Outcome.ACCEPTED, server.checkedReply(reply));
    }
}
