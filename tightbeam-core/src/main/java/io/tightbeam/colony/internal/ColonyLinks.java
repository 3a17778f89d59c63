package io.tightbeam.colony.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.internal.requests.KeyUnavailableException;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.Priority;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Transports;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.SocketPeer;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Opens channels to the other members of a colony, and sends signed messages over them. Thread-safe. */
public final class ColonyLinks {
    /** For signing, name lookups and the callbacks of applications, none of which belongs on an event loop. */
    private static final PriorityExecutor WORK = new PriorityExecutor(Threads.daemons("tightbeam-colony"), 16, 65_536);

    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(5);
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration DNS_REFRESH = Duration.ofSeconds(30);

    private final ColonyContext context;
    private final FrameOpener opener;
    private final ColonyDialect dialect;

    public ColonyLinks(ColonyContext context) {
        this.context = context;
        this.dialect = ColonyDialect.of(context.dialect());
        this.opener = FrameOpener.builder().maxMessageSize(1 << 20).build();
    }

    public TraceCollector trace() {
        return context.trace();
    }

    public ColonyDialect dialect() {
        return dialect;
    }

    /** Returns a colony message as the dialect's peers can read it. */
    public <T> T outgoing(Class<T> type, T message) {
        return type.cast(dialect.outgoing(message));
    }

    /** Runs {@code task} on the colony's threads, or here if a flood has filled their queue. */
    public static void execute(Runnable task) {
        if (!WORK.offer(Priority.NORMAL, task)) {
            task.run();
        }
    }

    /** Opens a channel. The server's certificate must have {@code serverName}, unless that is empty, and pass {@code party}. */
    public CallChannel open(Address address, String serverName, @Nullable Predicate<Party> party, int maxConnections) {
        HandshakeSettings handshaking = new HandshakeSettings(
                context.security(),
                context.limits(),
                null,
                serverName,
                true,
                context.clock(),
                context.observations(),
                context.trace(),
                null,
                party,
                null);
        ChannelSettings settings = new ChannelSettings(
                context.dialect(),
                Securers.create(context.handshake(), context.dialect(), handshaking),
                context.limits(),
                IDLE_TIMEOUT,
                maxConnections,
                CONNECT_TIMEOUT,
                !context.handshake().equals(Securers.NONE)
                        || context.dialect().peerLimits().multiplexesInCleartext(),
                ChannelSettings.Resolver.SYSTEM,
                DNS_REFRESH);
        return new MemberChannel(Transports.of(address).open(List.of(address), settings), context.security());
    }

    /**
     * Signs and sends a message. The future completes on the colony's threads, or fails with {@link CallException}.
     * Its status is {@code busy} only if the member itself said so.
     *
     * @param id makes the frame's order rise strictly among those that share it
     */
    public <Q, R> CompletableFuture<R> call(
            CallChannel channel,
            String servlet,
            String id,
            Class<Q> type,
            Q message,
            Class<R> replyType,
            Duration timeout) {
        CompletableFuture<R> result = new CompletableFuture<>();
        Deadline deadline = Deadline.after(timeout);
        OutboundCall.Completion completion = (outcome, reply, peer) -> execute(() -> settle(result, () -> {
            if (outcome.status() == Status.BUSY && peer == null) {
                throw new CallException(Status.UNAVAILABLE, outcome.reason(), true, outcome.cause());
            }
            if (!outcome.isAccepted()) {
                throw outcome.toException();
            }
            result.complete(
                    opener.open(requireNonNull(reply, "The reply has no frame")).message(replyType));
        }));
        execute(() -> settle(
                result,
                () -> FrameAccess.get()
                        .builder(context.dialect().frames(), context.clock(), context::security)
                        .id(dialect.frameId(id))
                        .message(type, outgoing(type, message))
                        .priority(message instanceof Command.Heartbeat ? Priority.HEARTBEAT : Priority.HIGH)
                        .forServlet(servlet)
                        .buildAsync(WORK::resume)
                        .whenComplete((frame, failure) -> settle(result, () -> {
                            if (failure != null) {
                                result.completeExceptionally(explain(Futures.unwrap(failure)));
                            } else {
                                channel.send(new OutboundCall(servlet, frame, deadline, Map.of(), completion));
                            }
                        }))));
        return result;
    }

    private static void settle(CompletableFuture<?> result, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            result.completeExceptionally(explain(e));
        }
    }

    private static CallException explain(Throwable failure) {
        if (failure instanceof CallException known) {
            return known;
        }
        return failure instanceof KeyUnavailableException
                ? new CallException(Status.UNAVAILABLE, KeyUnavailableException.REASON, true, failure)
                : new CallException(Status.FAILED, String.valueOf(failure.getMessage()), false, failure);
    }

    /** Returns whether two members are one party. */
    public boolean isSame(Party one, Party other) {
        return one.isSameAs(other, context.security().isStrict());
    }

    /** Throws unless the status inside a reply is acceptance. */
    public void require(StatusCode code, Optional<String> reason) {
        Status status = code.in(context.dialect());
        if (status != Status.ACCEPTED) {
            throw new CallException(status, PeerText.clean(reason.orElse("")), false, null);
        }
    }

    /**
     * Returns who signed a colony message. It must be the party at the other end, where that is known, so that a member
     * cannot pass on what another has signed.
     */
    public Party signerOf(Exchange exchange) {
        Party signer = exchange.opened().provenance().party().orElseThrow();
        Peer peer = exchange.peer();
        if (peer.certificate().isPresent()
                && SocketPeer.partyOf(peer)
                        .filter(connected -> isSame(signer, connected))
                        .isEmpty()) {
            throw new StatusException(
                    Status.FORBIDDEN, "The message was signed by another party than the one connected");
        }
        return signer;
    }

    /** Records a colony message against replays, just before it takes effect, so that a refused one may be sent again. */
    public void spend(Exchange exchange) {
        try {
            context.replays().remember(exchange.frame(), exchange.signer().orElseThrow());
        } catch (FrameException e) {
            Outcome refusal = Outcome.of(e, true);
            throw new StatusException(refusal.status(), refusal.reason());
        }
    }
}
