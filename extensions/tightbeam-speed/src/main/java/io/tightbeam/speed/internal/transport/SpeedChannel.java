package io.tightbeam.speed.internal.transport;

import io.tightbeam.der.DerException;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import io.tightbeam.transport.internal.wire.Frames;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends a client's calls to equal nodes in turn, passing over those that cannot take one. */
final class SpeedChannel implements CallChannel {
    private static final String CLOSED = "The client is closed";

    private final NodeTransport transport;
    private final List<Address> addresses;
    private final ChannelSettings settings;
    private final InFlight<Attempt> attempts = new InFlight<>();
    private volatile @Nullable String lastFailure;
    private volatile boolean closed;

    /** The transport thread's alone. */
    private int turn;

    SpeedChannel(NodeTransport transport, List<Address> addresses, ChannelSettings settings) {
        this.transport = transport;
        this.addresses = addresses;
        this.settings = settings;
    }

    @Override
    public void send(OutboundCall call) {
        String fault = call.streams() != null
                ? "SPEED carries no streams; use TCP for this call"
                : Frames.unsendable(call.frame(), settings.dialect(), settings.limits());
        Attempt attempt = new Attempt(call);
        Outcome refusal = fault != null ? Outcome.refused(Status.INVALID, fault) : attempts.admit(attempt, CLOSED);
        if (refusal != null) {
            call.complete(refusal, null, null);
        } else {
            transport.execute(attempt::start);
        }
    }

    /** SPEED has no connections, so this counts the nodes that have calls under way. */
    @Override
    public int connections() {
        return (int) attempts.all().stream()
                .map(attempt -> attempt.peer)
                .filter(Objects::nonNull)
                .distinct()
                .count();
    }

    @Override
    public Optional<String> lastFailure() {
        return Optional.ofNullable(lastFailure);
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        return attempts.drain();
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        closed = true;
        CompletableFuture<@Nullable Void> drained = attempts.drain();
        transport.execute(() -> attempts.all().forEach(Attempt::cancel));
        return drained;
    }

    private final class Attempt {
        private final OutboundCall call;
        private volatile @Nullable Peer peer;
        private volatile @Nullable CompletableFuture<Payload> answer;
        private int tried;
        private int first = -1;

        Attempt(OutboundCall call) {
            this.call = call;
        }

        void start() {
            if (closed) {
                end(Outcome.refused(Status.UNAVAILABLE, CLOSED), null);
            } else if (call.isCancelled()) {
                end(Outcome.cancelled(true), null);
            } else if (call.deadline().isExpired()) {
                end(Outcome.timedOut(true), null);
            } else {
                if (first < 0) {
                    first = turn;
                    turn = (turn + 1) % addresses.size();
                }
                sendTo(addresses.get((first + tried++) % addresses.size()));
            }
        }

        private void sendTo(Address address) {
            CompletableFuture<Payload> sent;
            try {
                sent = transport
                        .node
                        .session()
                        .calls()
                        .send(
                                address.host(),
                                EnvelopeType.SPC_REQUEST,
                                CallFormat.request(call),
                                call.deadline().remaining());
            } catch (SpeedException e) {
                refused(address, statusOf(e.code()), e.reason());
                return;
            } catch (RuntimeException e) {
                refused(address, Status.UNAVAILABLE, PeerText.clean(e.toString()));
                return;
            }
            peer = CallFormat.peer(address.host());
            answer = sent;
            call.heldBy(any -> cancel());
            if (call.isCancelled()) {
                cancel();
            }
            sent.whenComplete((response, failure) -> {
                if (failure == null) {
                    answered(response);
                } else {
                    failed(address, failure);
                }
            });
        }

        void cancel() {
            CompletableFuture<Payload> sent = answer;
            if (sent != null) {
                sent.cancel(false);
            }
        }

        private void refused(Address address, Status status, String reason) {
            String explained = "Cannot call " + address + ": " + reason;
            if (status == Status.UNAVAILABLE || status == Status.FORBIDDEN) {
                lastFailure = explained;
            }
            peer = null;
            if (tried < addresses.size()) {
                transport.execute(this::start);
            } else {
                end(Outcome.refused(status, explained), null);
            }
        }

        private void answered(Payload response) {
            lastFailure = null;
            Outcome outcome = CallFormat.outcome(response);
            Frame reply = null;
            try {
                if (outcome.isAccepted() && response.data().length > 0) {
                    reply = CallFormat.frame(response, settings.dialect(), settings.limits());
                }
            } catch (DerException e) {
                outcome = Outcome.failed(Status.INVALID, "The reply was refused: " + e.getMessage());
            }
            end(outcome, reply);
        }

        private void failed(Address address, Throwable failure) {
            if (!(failure instanceof SpeedException error)) {
                end(call.isCancelled() ? Outcome.cancelled(false) : Outcome.lost(CLOSED), null);
                return;
            }
            switch (error.code()) {
                case SERVICE_NOT_FOUND -> refused(address, Status.UNAVAILABLE, "The node has no server running");
                case ACCESS_DENIED -> refused(address, Status.FORBIDDEN, error.reason());
                case TIMEOUT -> end(Outcome.timedOut(false), null);
                case NODE_UNAVAILABLE -> end(Outcome.lost(error.reason()), null);
                default -> end(Outcome.failed(Status.FAILED, error.reason()), null);
            }
        }

        private void end(Outcome outcome, @Nullable Frame reply) {
            try {
                call.complete(outcome, reply, peer);
            } finally {
                attempts.remove(this);
            }
        }
    }

    private static Status statusOf(SpeedException.Code code) {
        return switch (code) {
            case ACCESS_DENIED -> Status.FORBIDDEN;
            case BUSY -> Status.BUSY;
            case TOO_LARGE -> Status.INVALID;
            default -> Status.UNAVAILABLE;
        };
    }
}
