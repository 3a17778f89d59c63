package io.tightbeam.rust.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.ServletNames;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Sends each unary call to a gateway inside a ClusterWorkRequest. A stream names its servlet as it opens. */
record GatewayChannel(CallChannel direct, FrameDialect frames, Clock clock) implements CallChannel {
    private static final Codec<WorkRequest.Reply> REPLY = Codec.of(WorkRequest.Reply.class);

    @Override
    public void send(OutboundCall call) {
        if (call.servlet().isEmpty()) {
            call.complete(
                    Outcome.refused(Status.INVALID, "A gateway of this dialect has no default servlet; name one"),
                    null,
                    null);
            return;
        }
        if (call.streams() != null) {
            direct.send(call);
            return;
        }
        WorkRequest work = new WorkRequest.Work(
                ServletNames.toUrn(call.servlet()), call.frame().encode(), OptionalInt.empty());
        Frame wrapper = Frame.builder()
                .dialect(frames.name())
                .clock(clock)
                .id(call.frame().id())
                .order(0)
                .message(WorkRequest.class, work)
                .build();
        AtomicReference<@Nullable OutboundCall> carrier = new AtomicReference<>();
        OutboundCall wrapped = new OutboundCall("", wrapper, call.deadline(), Map.of(), (outcome, reply, peer) -> {
            call.adoptReroutes(requireNonNull(carrier.get()));
            if (outcome.isAccepted()) {
                unwrap(call, reply, peer);
            } else {
                call.complete(outcome, null, peer);
            }
        });
        carrier.set(wrapped);
        call.heldBy(cancelled -> wrapped.cancel());
        if (call.isCancelled()) {
            wrapped.cancel();
        }
        direct.send(wrapped);
    }

    private void unwrap(OutboundCall call, @Nullable Frame response, @Nullable Peer peer) {
        Outcome outcome;
        Frame reply = null;
        try {
            WorkRequest.Reply answer = REPLY.decode(response == null ? new byte[0] : response.message());
            outcome = RustStatuses.outcome(answer.status().number());
            if (outcome.isAccepted() && answer.payload().isPresent()) {
                reply = Frame.decode(answer.payload().get(), frames.name());
            }
        } catch (DerException e) {
            outcome = Outcome.failed(
                    Status.INVALID, "The answer is not a gateway's; check the address, or turn gateway off");
        }
        call.complete(outcome, reply, peer);
    }

    @Override
    public int connections() {
        return direct.connections();
    }

    @Override
    public Optional<String> lastFailure() {
        return direct.lastFailure();
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        return direct.drain();
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        return direct.close();
    }
}
