package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.internal.format.Envelope;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.speed.internal.format.Unfit;
import java.io.IOException;

/** Acts on the envelopes of the calls lanes. Each is finished before it takes effect, so none does so twice. */
record Protocol(Reception reception, Post post, Calls calls, Requests requests, Runnable rescan) {

    /** Reads up to {@code most} envelopes, and returns whether there may be more. */
    boolean read(Reader reader, int most) throws IOException {
        for (int i = 0; i < most; i++) {
            Envelope envelope = reader.next();
            if (envelope == null) {
                return false;
            }
            String sender = reader.track.sender();
            Runnable action;
            Unfit fault = null;
            try {
                reception.admit(sender, envelope);
                action = actionFor(sender, envelope, Payload.decode(envelope.payload()));
            } catch (Unfit e) {
                fault = e;
                action = () -> refuse(sender, envelope, e);
            }
            if (reader.finish(envelope, fault)) {
                action.run();
            }
        }
        return true;
    }

    private Runnable actionFor(String sender, Envelope envelope, Payload payload) throws Unfit {
        if (envelope.type() == EnvelopeType.DISCOVERY) {
            return rescan;
        }
        if (envelope.type() == EnvelopeType.ERROR) {
            return () -> onError(sender, payload);
        }
        String id = payload.requestId();
        String instance = payload.text(Payload.INSTANCE);
        if (!instance.isEmpty() && !instance.equals(reception.lease().instance)) {
            throw new Unfit(SetAsideReason.STALE, "it calls an earlier run of this node");
        }
        return switch (envelope.type()) {
            case SPC_REQUEST -> () -> requests.accept(sender, id, payload, envelope);
            case HEARTBEAT ->
                () -> post.answer(sender, EnvelopeType.ACK, Payload.empty().with(Payload.REQUEST_ID, id));
            default ->
                () -> calls.answered(sender, id, payload, envelope.type() == EnvelopeType.ACK || payload.isSuccess());
        };
    }

    private void onError(String sender, Payload error) {
        if (!error.text(Payload.CANCELS).isEmpty()) {
            requests.cancel(sender, error.text(Payload.CANCELS));
        } else if (!error.text(Payload.REQUEST_ID).isEmpty()) {
            calls.answered(sender, error.text(Payload.REQUEST_ID), error, false);
        } else {
            Trouble.LOG
                    .warn()
                    .log(
                            "SPEED node '{}' reports {}",
                            sender,
                            error.toException().getMessage());
        }
    }

    /** Only requests are told of their faults, so that two nodes cannot trade errors without end. */
    private void refuse(String sender, Envelope envelope, Unfit fault) {
        boolean call = envelope.type() == EnvelopeType.SPC_REQUEST;
        if ((!call && envelope.type() != EnvelopeType.HEARTBEAT) || fault.reason() == SetAsideReason.STALE) {
            return;
        }
        Payload error = Payload.error(
                fault.reason() == SetAsideReason.DENIED
                        ? SpeedException.Code.ACCESS_DENIED
                        : SpeedException.Code.INVALID_ARGUMENTS,
                "Envelope " + envelope.sequence() + " was refused: " + fault.getMessage());
        try {
            error.with(Payload.REQUEST_ID, Payload.decode(envelope.payload()).requestId());
        } catch (Unfit e) {
            call = false;
        }
        post.answer(sender, call ? EnvelopeType.SPC_RESPONSE : EnvelopeType.ERROR, error);
    }
}
