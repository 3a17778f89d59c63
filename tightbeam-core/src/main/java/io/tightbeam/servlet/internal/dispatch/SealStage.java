package io.tightbeam.servlet.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * Makes the reply's frame from what the handler returned. Compressing, encrypting and signing run on a handler thread,
 * whichever thread the handler finished on, and no thread waits for an asynchronous key. A strict caller's signed request
 * gets a signed reply, or a signed acknowledgement if there is no reply.
 *
 * @param type null if the handler returns frames, or nothing
 */
record SealStage(ServerContext server, @Nullable MessageType<Object> type) implements Stage {
    @Override
    public Step run(Passage passage) {
        ServerCall call = passage.call;
        Object value = passage.request.result;
        Request answered = call.answered();
        // A duplex call has signed its own end instead.
        boolean mustSign = answered != null && answered.wantsSignedAnswer() && call.kind() != CallKind.DUPLEX;
        if (value == null) {
            return mustSign
                    ? onPool(passage, moved -> seal(moved, acknowledgement(call, requireNonNull(answered))))
                    : Step.NEXT;
        }
        if (type == null) {
            return passage.answer(Outcome.ACCEPTED, server.checkedReply((Frame) value));
        }
        if (call.replyBuilder == null && type.isPlain() && !mustSign) {
            return built(passage, FrameAccess.get().plainReply(call.frame(), server.clock(), type, value));
        }
        FrameBuilder builder = mustSign ? call.reply().sign() : call.reply();
        FrameAccess.get().setMessage(builder, type, value);
        return mustSign || type.demands().isCostly()
                ? onPool(passage, moved -> seal(moved, builder))
                : seal(passage, builder);
    }

    private FrameBuilder acknowledgement(ServerCall call, Request answered) {
        FrameAccess frames = FrameAccess.get();
        return frames.control(frames.replyTo(call.frame(), server.clock(), answered), Control.ACKNOWLEDGEMENT);
    }

    private static Step onPool(Passage passage, Stage rest) {
        return passage.pool.ownsCurrentThread() ? rest.run(passage) : passage.moveToPool(rest);
    }

    private Step seal(Passage passage, FrameBuilder builder) {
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
